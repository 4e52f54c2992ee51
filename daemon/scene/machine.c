#include "scene/machine.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>

#define LOOPBACK "lo"

enum { LINE_BYTES = 512, MOST_SENSORS = 32 };

static FILE *open_under(const char *root, const char *path)
{
	char whole[PATH_MAX];

	snprintf(whole, sizeof whole, "%s%s", root, path);
	return fopen(whole, "re");
}

static bool read_first_line(const char *root, const char *path, char line[LINE_BYTES])
{
	FILE *file = open_under(root, path);
	bool got = file && fgets(line, LINE_BYTES, file);

	if (file)
		fclose(file);
	return got;
}

static double read_number(const char *root, const char *path)
{
	char line[LINE_BYTES], *end;

	if (!read_first_line(root, path, line))
		return NAN;

	double number = strtod(line, &end);
	return end > line && isfinite(number) ? number : NAN;
}

static void read_columns(char *text, int base, uint64_t *columns, size_t count)
{
	for (size_t i = 0; i < count; i++)
		columns[i] = strtoull(text, &text, base);
}

double machine_load(const char *root)
{
	return read_number(root, "/proc/loadavg");
}

double machine_uptime(const char *root)
{
	return read_number(root, "/proc/uptime");
}

/* The first of the numbered sensors whose label says that it is on the processor, or -1. */
static int find_sensor(const char *root, const char *folder, const char *label_file)
{
	static const char *const labels[] = { "cpu", "soc", "x86_pkg", "coretemp", "k10temp" };
	char path[64], label[LINE_BYTES];

	for (int sensor = 0; sensor < MOST_SENSORS; sensor++) {
		snprintf(path, sizeof path, "%s%d/%s", folder, sensor, label_file);
		if (!read_first_line(root, path, label))
			break;
		for (size_t i = 0; i < COUNT_OF(labels); i++)
			if (strcasestr(label, labels[i]))
				return sensor;
	}
	return -1;
}

double machine_temperature(const char *root)
{
	static const char zones[] = "/sys/class/thermal/thermal_zone";
	static const char monitors[] = "/sys/class/hwmon/hwmon";
	int zone = find_sensor(root, zones, "type");
	int monitor = zone < 0 ? find_sensor(root, monitors, "name") : -1;
	char path[64];

	if (monitor >= 0)
		snprintf(path, sizeof path, "%s%d/temp1_input", monitors, monitor);
	else
		snprintf(path, sizeof path, "%s%d/temp", zones, GREATER(zone, 0));
	return read_number(root, path) / 1000;
}

double machine_memory(const char *root)
{
	FILE *file = open_under(root, "/proc/meminfo");
	double total = NAN, available = NAN;
	char line[LINE_BYTES];

	if (!file)
		return NAN;
	while (isnan(available) && fgets(line, sizeof line, file)) {
		char *value = line;
		const char *key = strsep(&value, ":");
		if (value && strcmp(key, "MemTotal") == 0)
			total = strtod(value, NULL);
		else if (value && strcmp(key, "MemAvailable") == 0)
			available = strtod(value, NULL);
	}
	fclose(file);
	return total > 0 ? 100 * (total - available) / total : NAN;
}

double machine_disk(const char *root)
{
	struct statvfs disk;

	if (statvfs(root[0] ? root : "/", &disk) < 0 || disk.f_blocks == 0)
		return NAN;

	double used = (double)(disk.f_blocks - disk.f_bfree);
	return 100 * used / (used + (double)disk.f_bavail);
}

bool machine_cpu(const char *root, uint64_t *busy, uint64_t *total)
{
	/* Guests' time follows these, but is part of the first two. */
	enum { USER, NICE, SYSTEM, IDLE, IO_WAIT, IRQ, SOFT_IRQ, STOLEN, COLUMNS };
	uint64_t ticks[COLUMNS];
	char line[LINE_BYTES];

	if (!read_first_line(root, "/proc/stat", line) || strncmp(line, "cpu ", 4) != 0)
		return false;
	read_columns(line + 4, 10, ticks, COLUMNS);
	*total = 0;
	for (int i = 0; i < COLUMNS; i++)
		*total += ticks[i];
	*busy = *total - ticks[IDLE] - ticks[IO_WAIT];
	return true;
}

static void find_default_route(const char *root, char name[IF_NAMESIZE])
{
	enum { DESTINATION, GATEWAY, FLAGS, REFERENCES, USE, METRIC, MASK, COLUMNS };
	FILE *file = open_under(root, "/proc/net/route");
	uint64_t best = UINT64_MAX, columns[COLUMNS];
	char line[LINE_BYTES];

	name[0] = '\0';
	while (file && fgets(line, sizeof line, file)) {
		size_t length = strcspn(line, " \t");
		/* The metric is decimal, but keeps its order when read as hexadecimal. */
		read_columns(line + length, 16, columns, COLUMNS);
		if (columns[FLAGS] && !columns[DESTINATION] && !columns[MASK] &&
		    columns[METRIC] < best) {
			best = columns[METRIC];
			snprintf(name, IF_NAMESIZE, "%.*s", (int)length, line);
		}
	}
	if (file)
		fclose(file);
}

/* Finds or adds it. The first place is kept for `preferred`, however many others there are. */
static struct interface *entry_for(struct interfaces *list, const char *name, const char *preferred)
{
	const struct interface *known = machine_interface(list, name);
	bool comes_first = strcmp(name, preferred) == 0;

	if (known)
		return &list->each[known - list->each];
	if (list->count == MACHINE_MOST_INTERFACES && !comes_first)
		return NULL;

	int at = LESSER(list->count, MACHINE_MOST_INTERFACES - 1);
	list->count = at + 1;
	if (comes_first) {
		list->each[at] = list->each[0];
		at = 0;
	}
	list->each[at] = (struct interface){ 0 };
	snprintf(list->each[at].name, IF_NAMESIZE, "%s", name);
	return &list->each[at];
}

/* NULL unless others can reach us by it. */
static const void *address_of(const struct ifaddrs *entry, int family)
{
	const void *address = entry->ifa_addr;

	if (!address || entry->ifa_addr->sa_family != family || !(entry->ifa_flags & IFF_RUNNING))
		return NULL;
	if (family == AF_INET)
		return &((const struct sockaddr_in *)address)->sin_addr;

	const struct in6_addr *six = &((const struct sockaddr_in6 *)address)->sin6_addr;
	return IN6_IS_ADDR_LINKLOCAL(six) ? NULL : six;
}

void machine_addresses(const char *root, struct interfaces *out)
{
	static const int families[] = { AF_INET, AF_INET6 };
	char preferred[IF_NAMESIZE];
	struct ifaddrs *all;

	out->count = 0;
	if (getifaddrs(&all) < 0)
		return;
	find_default_route(root, preferred);
	for (size_t i = 0; i < COUNT_OF(families); i++) {
		for (const struct ifaddrs *entry = all; entry; entry = entry->ifa_next) {
			const void *address = address_of(entry, families[i]);
			struct interface *interface =
				address ? entry_for(out, entry->ifa_name, preferred) : NULL;
			if (interface && !interface->address[0])
				inet_ntop(families[i], address, interface->address,
					  INET6_ADDRSTRLEN);
		}
	}
	freeifaddrs(all);
}

void machine_traffic(const char *root, struct interfaces *out)
{
	enum { RECEIVED = 0, SENT = 8, COLUMNS };
	FILE *file = open_under(root, "/proc/net/dev");
	char line[LINE_BYTES], preferred[IF_NAMESIZE];
	uint64_t columns[COLUMNS];

	out->count = 0;
	if (!file)
		return;
	find_default_route(root, preferred);
	while (fgets(line, sizeof line, file)) {
		char *rest = line + strspn(line, " ");
		const char *name = strsep(&rest, ":");
		struct interface *interface =
			rest && *name ? entry_for(out, name, preferred) : NULL;
		if (!interface)
			continue;
		read_columns(rest, 10, columns, COLUMNS);
		interface->bytes[0] = columns[RECEIVED];
		interface->bytes[1] = columns[SENT];
	}
	fclose(file);
}

const struct interface *machine_interface(const struct interfaces *interfaces, const char *name)
{
	for (int i = 0; i < interfaces->count; i++) {
		const struct interface *interface = &interfaces->each[i];
		if (name[0] ? strcmp(interface->name, name) == 0
			    : strcmp(interface->name, LOOPBACK) != 0)
			return interface;
	}
	return NULL;
}
