#include "config/settings.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/ini.h"
#include "proto/units.h"

#define SHORTEST_PERIOD (50 * MSEC)

const char *const settings_keys[SETTING_COUNT + 1] = {
	"rotate",        "brightness", "invert",        "dim_after",   "dim_to",
	"saver_after",   "saver",      "standby_after", "off_after",   "shift_every",
	"refresh_every", "turn_every", "quiet_hours",   "idle_screen",
};

static const char *const savers[] = { "drift", "clock", "invert", "blank", "hardware", NULL };
static const char *const idle_screens[] = { "status", "clock", "blank", NULL };

void settings_init(struct settings *settings)
{
	*settings = (struct settings){
		.care = {
			.dim_after = 10 * MINUTE,
			.saver_after = NEVER,
			.standby_after = NEVER,
			.off_after = NEVER,
			.shift_every = 3 * MINUTE,
			.saver = SAVER_DRIFT,
		},
		.brightness = BRIGHTNESS_OF_DATASHEET,
		.dim_to = 25,
		.refresh_every = MINUTE,
		.turn_every = 5 * SECOND,
		.idle_screen = IDLE_STATUS,
	};
}

static nsec_t *duration_of(struct settings *settings, enum setting setting)
{
	nsec_t *const durations[SETTING_COUNT] = {
		[SETTING_DIM_AFTER] = &settings->care.dim_after,
		[SETTING_SAVER_AFTER] = &settings->care.saver_after,
		[SETTING_STANDBY_AFTER] = &settings->care.standby_after,
		[SETTING_OFF_AFTER] = &settings->care.off_after,
		[SETTING_SHIFT_EVERY] = &settings->care.shift_every,
		[SETTING_REFRESH_EVERY] = &settings->refresh_every,
		[SETTING_TURN_EVERY] = &settings->turn_every,
	};
	return durations[setting];
}

static int parse_duration(const char *text, enum setting setting, nsec_t *out, struct problem *why)
{
	int result = units_parse_duration(text, out, why);
	if (result == 0 && setting >= SETTING_SHIFT_EVERY && *out < SHORTEST_PERIOD)
		return problem_set(why, EINVAL,
				   "that would fill the bus; use 50ms or more, or never");
	return result;
}

/* A whole number, with or without its sign of unit. */
static bool parse_with_unit(const char *text, const char *unit, long *out)
{
	char *end;
	*out = strtol(text, &end, 10);
	const char *rest = end + strspn(end, " ");
	return end != text && (!*rest || strcmp(rest, unit) == 0);
}

static int parse_rotate(const char *text, int *out, struct problem *why)
{
	long degrees;
	if (!parse_with_unit(text, "°", &degrees) || degrees % 90 || degrees < 0 || degrees > 270)
		return problem_set(why, EINVAL, "\"%.32s\" is not 0, 90, 180 or 270 (clockwise)",
				   text);
	*out = (int)degrees;
	return 0;
}

static int parse_percent(const char *text, int *out, struct problem *why)
{
	long percent;
	if (!parse_with_unit(text, "%", &percent) || percent < 0 || percent > 100)
		return problem_set(why, EINVAL, "\"%.32s\" is not a whole percentage, 0 to 100",
				   text);
	*out = (int)percent;
	return 0;
}

static int parse_brightness(const char *text, const struct profile *profile, int *out,
			    struct problem *why)
{
	if (strcasecmp(text, "datasheet") == 0) {
		*out = BRIGHTNESS_OF_DATASHEET;
		return 0;
	}
	if (profile->contrast_min == profile->contrast_max)
		return problem_set(
			why, ENOTSUP,
			"the %s's datasheet fixes its current at 0x%02x (\"do not change\"); to dim it all the same, set a lower contrast_min in the config file",
			profile->model, profile->contrast);
	return parse_percent(text, out, why);
}

static int parse_saver(const char *text, const struct profile *profile, enum care_saver *out,
		       struct problem *why)
{
	int saver = ini_word(text, savers, why);
	if (saver < 0)
		return saver;
	if (saver == SAVER_HARDWARE && profile->sequences[SEQUENCE_SAVER_ON].count == 0)
		return problem_set(why, ENOTSUP, "the %s has no saver of its own; use drift",
				   profile->model);
	*out = (enum care_saver)saver;
	return 0;
}

static bool take_digits(const char **text, size_t fewest, int limit, int *out)
{
	size_t count = strspn(*text, "0123456789");
	if (count < fewest || count > 2)
		return false;
	*out = (int)strtol(*text, NULL, 10);
	*text += count;
	return *out < limit;
}

static bool take_word(const char **text, const char *word)
{
	*text += strspn(*text, " \t");
	if (strncasecmp(*text, word, strlen(word)) != 0)
		return false;
	*text += strlen(word);
	*text += strspn(*text, " \t");
	return true;
}

static bool take_time_of_day(const char **text, int *minutes)
{
	int hour, minute = 0;
	if (!take_digits(text, 1, 25, &hour))
		return false;
	if ((take_word(text, ":") || take_word(text, ".")) && !take_digits(text, 2, 60, &minute))
		return false;
	*minutes = (hour * 60 + minute) % (24 * 60);
	return hour < 24 || minute == 0;
}

static int parse_quiet_hours(const char *text, struct care_settings *care, struct problem *why)
{
	static const char *const none[] = { "none", "never", "off", "no", "0", "", NULL };
	const char *rest = text;

	care->quiet_from = care->quiet_until = 0;
	if (ini_word(text, none, why) >= 0)
		return 0;
	if (!take_time_of_day(&rest, &care->quiet_from) ||
	    !(take_word(&rest, "-") || take_word(&rest, "–") || take_word(&rest, "—") ||
	      take_word(&rest, "to")) ||
	    !take_time_of_day(&rest, &care->quiet_until) || *rest)
		return problem_set(why, EINVAL, "write \"%.32s\" as 23:00-07:00, or none", text);
	if (care->quiet_from == care->quiet_until)
		return problem_set(why, EINVAL,
				   "they start when they end; give two times, or none");
	return 0;
}

static int parse_idle_screen(const char *text, enum idle_screen *out, struct problem *why)
{
	int screen = ini_word(text, idle_screens, why);
	if (screen < 0 && strpbrk(text, "./"))
		return problem_set(
			why, EINVAL,
			"only the config file can name a file; use status, clock or blank");
	*out = (enum idle_screen)GREATER(screen, 0);
	return LESSER(screen, 0);
}

static int parse(struct settings *settings, enum setting setting, const char *text,
		 const struct profile *profile, struct problem *why)
{
	switch (setting) {
	case SETTING_ROTATE:
		return parse_rotate(text, &settings->care.rotate, why);
	case SETTING_BRIGHTNESS:
		return parse_brightness(text, profile, &settings->brightness, why);
	case SETTING_INVERT:
		return units_parse_bool(text, &settings->care.invert, why);
	case SETTING_DIM_TO:
		return parse_percent(text, &settings->dim_to, why);
	case SETTING_SAVER:
		return parse_saver(text, profile, &settings->care.saver, why);
	case SETTING_QUIET_HOURS:
		return parse_quiet_hours(text, &settings->care, why);
	case SETTING_IDLE_SCREEN:
		return parse_idle_screen(text, &settings->idle_screen, why);
	default:
		return parse_duration(text, setting, duration_of(settings, setting), why);
	}
}

int settings_parse(struct settings *settings, enum setting setting, const char *text,
		   const struct profile *profile, struct problem *why)
{
	struct settings changed = *settings;
	int result = parse(&changed, setting, text, profile, why);
	if (result == 0)
		*settings = changed;
	return result;
}

static void format_quiet_hours(const struct care_settings *care, char out[SETTING_TEXT_BYTES])
{
	if (care->quiet_from == care->quiet_until)
		snprintf(out, SETTING_TEXT_BYTES, "none");
	else
		snprintf(out, SETTING_TEXT_BYTES, "%02d:%02d-%02d:%02d", care->quiet_from / 60,
			 care->quiet_from % 60, care->quiet_until / 60, care->quiet_until % 60);
}

static const char *word_of(const struct settings *settings, enum setting setting)
{
	if (setting == SETTING_INVERT)
		return settings->care.invert ? "yes" : "no";
	if (setting == SETTING_SAVER)
		return savers[settings->care.saver];
	if (setting == SETTING_IDLE_SCREEN)
		return settings->idle_screen == IDLE_FILE ? "file"
							  : idle_screens[settings->idle_screen];
	if (setting == SETTING_BRIGHTNESS && settings->brightness == BRIGHTNESS_OF_DATASHEET)
		return "datasheet";
	return NULL;
}

void settings_format(const struct settings *settings, enum setting setting,
		     char out[SETTING_TEXT_BYTES])
{
	struct settings copy = *settings;
	const nsec_t *duration = duration_of(&copy, setting);
	const char *word = word_of(settings, setting);
	int percent = setting == SETTING_DIM_TO ? settings->dim_to : settings->brightness;

	if (duration)
		units_format_duration(*duration, out, SETTING_TEXT_BYTES);
	else if (word)
		snprintf(out, SETTING_TEXT_BYTES, "%s", word);
	else if (setting == SETTING_QUIET_HOURS)
		format_quiet_hours(&settings->care, out);
	else
		snprintf(out, SETTING_TEXT_BYTES, "%d",
			 setting == SETTING_ROTATE ? settings->care.rotate : percent);
}

static int part_of_range(int low, int high, int percent)
{
	return low + ((high - low) * percent + 50) / 100;
}

uint8_t settings_contrast(const struct settings *settings, const struct profile *profile, bool dim)
{
	int lowest = profile->contrast_min;
	int usual = settings->brightness == BRIGHTNESS_OF_DATASHEET
			    ? profile->contrast
			    : part_of_range(lowest, profile->contrast_max, settings->brightness);
	return (uint8_t)(dim ? part_of_range(lowest, usual, settings->dim_to) : usual);
}
