#include "scene/live.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/suggest.h"
#include "scene/machine.h"

#define DASH "-"

/* A rate needs two readings. The second follows the first, or a long pause, this soon. */
#define SETTLING (500 * MSEC)
#define LONG_PAUSE (30 * SECOND)

static const char *const names[LIVE_COUNT + 1] = { "time",   "date", "hostname", "ip",
						   "uptime", "cpu",  "load",     "temperature",
						   "memory", "disk", "net_rx",   "net_tx" };

/* Each is read at multiples of its period, so that several share one wake-up. */
static const nsec_t periods[LIVE_COUNT] = {
	[LIVE_HOSTNAME] = MINUTE,   [LIVE_IP] = 10 * SECOND,   [LIVE_UPTIME] = MINUTE,
	[LIVE_CPU] = 2 * SECOND,    [LIVE_LOAD] = 10 * SECOND, [LIVE_TEMPERATURE] = 2 * SECOND,
	[LIVE_MEMORY] = 2 * SECOND, [LIVE_DISK] = 30 * SECOND, [LIVE_NET_RX] = 2 * SECOND,
};

struct reading {
	bool taken;
	nsec_t at, until;
	double number;
};

struct live {
	struct reading readings[LIVE_COUNT]; /* LIVE_NET_RX stands for both directions */
	char hostname[HOST_NAME_MAX + 1];
	uint64_t cpu_busy, cpu_total;
	struct interfaces addresses, traffic, earlier_traffic;
	time_t zone_read_at;
	char root[];
};

struct live *live_create(const char *root)
{
	struct live *live = calloc(1, sizeof *live + strlen(root) + 1);

	if (live)
		memcpy(live->root, root, strlen(root) + 1);
	return live;
}

void live_destroy(struct live *live)
{
	free(live);
}

static int check_argument(const struct live_name *name, struct problem *why)
{
	const char *const options[] = { "number",
					name->value == LIVE_TEMPERATURE ? "fahrenheit" : NULL,
					NULL };

	switch (name->value) {
	case LIVE_HOSTNAME:
	case LIVE_UPTIME:
	case LIVE_LOAD:
		return problem_set(why, EINVAL, "%s takes nothing after it; leave out \":%s\"",
				   names[name->value], name->argument);
	case LIVE_CPU:
	case LIVE_TEMPERATURE:
	case LIVE_MEMORY:
	case LIVE_DISK:
		for (int i = 0; options[i]; i++)
			if (strcmp(name->argument, options[i]) == 0)
				return 0;
		return problem_set(why, EINVAL, "%s has no form \"%s\"; %s", names[name->value],
				   name->argument, suggest_mend(name->argument, options).text);
	default:
		return 0;
	}
}

int live_parse(const char *text, size_t length, struct live_name *name, struct problem *why)
{
	const char *colon = memchr(text, ':', length);
	size_t word_length = colon ? (size_t)(colon - text) : length;
	char word[64] = "";
	int value = 0;

	memcpy(word, text, LESSER(word_length, sizeof word - 1));
	while (names[value] && strcmp(names[value], word) != 0)
		value++;
	if (!names[value])
		return problem_set(why, EINVAL, "there is no live value \"%s\"; %s", word,
				   suggest_mend(word, names).text);

	*name = (struct live_name){ .value = value };
	if (!colon)
		return 0;
	if (length - word_length > sizeof name->argument)
		return problem_set(why, EINVAL, "more than %zu bytes follow \"%s:\"; use fewer",
				   sizeof name->argument - 1, word);
	memcpy(name->argument, colon + 1, length - word_length - 1);
	return check_argument(name, why);
}

int live_parse_source(const char *text, struct live_name *name, struct problem *why)
{
	int result = live_parse(text, strlen(text), name, why);

	if (result == 0 && name->value < LIVE_UPTIME)
		return problem_set(why, EINVAL, "%s is not a number; show it in a text's template",
				   names[name->value]);
	return result;
}

bool live_is_percent(const struct live_name *name)
{
	return name->value == LIVE_CPU || name->value == LIVE_MEMORY || name->value == LIVE_DISK;
}

/* The first reading is the mean since the machine started. */
static double read_cpu(struct live *live)
{
	uint64_t busy, total;

	if (!machine_cpu(live->root, &busy, &total))
		return NAN;

	double busy_since = (double)busy - (double)live->cpu_busy;
	double total_since = (double)total - (double)live->cpu_total;
	live->cpu_busy = busy;
	live->cpu_total = total;
	if (total_since <= 0)
		return live->readings[LIVE_CPU].number;
	return GREATER(0, LESSER(100 * busy_since / total_since, 100));
}

/* For the traffic it returns the seconds between the last two readings. */
static double read_afresh(struct live *live, enum live_value value, nsec_t since_last)
{
	switch (value) {
	case LIVE_HOSTNAME:
		if (gethostname(live->hostname, sizeof live->hostname - 1) < 0)
			live->hostname[0] = '\0';
		live->hostname[strcspn(live->hostname, ".")] = '\0';
		return NAN;
	case LIVE_IP:
		machine_addresses(live->root, &live->addresses);
		return NAN;
	case LIVE_UPTIME:
		return machine_uptime(live->root);
	case LIVE_CPU:
		return read_cpu(live);
	case LIVE_LOAD:
		return machine_load(live->root);
	case LIVE_TEMPERATURE:
		return machine_temperature(live->root);
	case LIVE_MEMORY:
		return machine_memory(live->root);
	case LIVE_DISK:
		return machine_disk(live->root);
	default:
		live->earlier_traffic = live->traffic;
		machine_traffic(live->root, &live->traffic);
		return (double)since_last / SECOND;
	}
}

static double refresh(struct live *live, enum live_value value, struct live_moment *moment)
{
	struct reading *reading = &live->readings[value];
	nsec_t now = moment->now, period = periods[value];

	if (!reading->taken || now >= reading->until || now < reading->at) {
		bool is_rate = value == LIVE_CPU || value == LIVE_NET_RX;
		bool settles = is_rate && (!reading->taken || now - reading->at > LONG_PAUSE);

		reading->number = read_afresh(live, value, now - reading->at);
		reading->until = settles ? now + SETTLING
					 : ((now + (is_rate ? SETTLING : 0)) / period + 1) * period;
		reading->at = now;
		reading->taken = true;
	}
	moment->next = LESSER(moment->next, reading->until);
	return reading->number;
}

static double traffic_rate(struct live *live, const struct live_name *name,
			   struct live_moment *moment)
{
	double seconds = refresh(live, LIVE_NET_RX, moment);
	const struct interface *now = machine_interface(&live->traffic, name->argument);
	if (!now)
		return NAN;

	const struct interface *before = machine_interface(&live->earlier_traffic, now->name);
	int way = name->value == LIVE_NET_TX;
	if (!before || seconds <= 0 || now->bytes[way] < before->bytes[way])
		return 0;
	return (double)(now->bytes[way] - before->bytes[way]) / seconds;
}

double live_number(struct live *live, const struct live_name *name, struct live_moment *moment)
{
	if (name->value == LIVE_NET_RX || name->value == LIVE_NET_TX)
		return traffic_rate(live, name, moment);

	double number = refresh(live, name->value, moment);
	return strcmp(name->argument, "fahrenheit") == 0 ? number * 9 / 5 + 32 : number;
}

static bool shows_seconds(const char *format)
{
	while ((format = strchr(format, '%'))) {
		format += 1 + strspn(format + 1, "_-^#EO0123456789");
		if (!*format)
			break;
		if (strchr("STXcrs", *format++))
			return true;
	}
	return false;
}

/* Even a date is looked at each minute, since the clock can be set at any time. */
static void write_time(struct live *live, const char *format, struct live_moment *moment, char *out)
{
	nsec_t step = shows_seconds(format) ? SECOND : MINUTE;
	nsec_t into_step = (moment->wall.tv_sec % 60 * SECOND + moment->wall.tv_nsec) % step;
	struct tm local;

	if (live->zone_read_at != moment->wall.tv_sec)
		tzset();
	live->zone_read_at = moment->wall.tv_sec;
	moment->next = LESSER(moment->next, moment->now + step - into_step);

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* strftime takes no further arguments */
	if (!localtime_r(&moment->wall.tv_sec, &local) ||
	    !strftime(out, LIVE_TEXT_BYTES, format, &local))
		out[0] = '\0';
#pragma GCC diagnostic pop
}

static void write_uptime(double seconds, char *out)
{
	int minutes = (int)GREATER(0, LESSER(seconds / 60, INT_MAX)), hours = minutes / 60;

	if (hours >= 24)
		snprintf(out, LIVE_TEXT_BYTES, "%dd %dh", hours / 24, hours % 24);
	else if (hours > 0)
		snprintf(out, LIVE_TEXT_BYTES, "%dh %dm", hours, minutes % 60);
	else
		snprintf(out, LIVE_TEXT_BYTES, "%dm", minutes);
}

/* At most three digits. */
static void write_rate(double rate, char *out)
{
	static const char *const prefixes[] = { "", "k", "M", "G", "T" };
	size_t prefix = 0;

	for (; rate >= 999.5 && prefix + 1 < COUNT_OF(prefixes); prefix++)
		rate /= 1000;
	snprintf(out, LIVE_TEXT_BYTES, "%.*f%sB/s", prefix > 0 && rate < 9.95, rate,
		 prefixes[prefix]);
}

static const char *unit_of(const struct live_name *name)
{
	if (strcmp(name->argument, "number") == 0)
		return "";
	if (name->value == LIVE_TEMPERATURE)
		return name->argument[0] ? "°F" : "°C";
	return "%";
}

static void write_number(const struct live_name *name, double number, char *out)
{
	if (isnan(number))
		return;
	if (name->value == LIVE_UPTIME)
		write_uptime(number, out);
	else if (name->value == LIVE_LOAD)
		snprintf(out, LIVE_TEXT_BYTES, "%.2f", number);
	else if (name->value == LIVE_NET_RX || name->value == LIVE_NET_TX)
		write_rate(number, out);
	else
		snprintf(out, LIVE_TEXT_BYTES, "%ld%s", lround(number), unit_of(name));
}

void live_text(struct live *live, const struct live_name *name, struct live_moment *moment,
	       char out[LIVE_TEXT_BYTES])
{
	const struct interface *interface;

	out[0] = '\0';
	switch (name->value) {
	case LIVE_TIME:
		write_time(live, name->argument[0] ? name->argument : "%H:%M", moment, out);
		break;
	case LIVE_DATE:
		write_time(live, name->argument[0] ? name->argument : "%Y-%m-%d", moment, out);
		break;
	case LIVE_HOSTNAME:
		refresh(live, LIVE_HOSTNAME, moment);
		snprintf(out, LIVE_TEXT_BYTES, "%s", live->hostname);
		break;
	case LIVE_IP:
		refresh(live, LIVE_IP, moment);
		interface = machine_interface(&live->addresses, name->argument);
		snprintf(out, LIVE_TEXT_BYTES, "%s", interface ? interface->address : "");
		break;
	default:
		write_number(name, live_number(live, name, moment), out);
	}
	if (!out[0])
		snprintf(out, LIVE_TEXT_BYTES, DASH);
}
