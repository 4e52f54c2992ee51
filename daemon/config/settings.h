/* What the config file and Configure can both set. */
#pragma once

#include "care/care.h"
#include "panel/profile.h"
#include "proto/problem.h"

enum setting {
	SETTING_ROTATE,
	SETTING_BRIGHTNESS,
	SETTING_INVERT,
	SETTING_DIM_AFTER,
	SETTING_DIM_TO,
	SETTING_SAVER_AFTER,
	SETTING_SAVER,
	SETTING_STANDBY_AFTER,
	SETTING_OFF_AFTER,
	SETTING_SHIFT_EVERY,
	SETTING_REFRESH_EVERY,
	SETTING_TURN_EVERY,
	SETTING_QUIET_HOURS,
	SETTING_IDLE_SCREEN,
	SETTING_COUNT,
};

enum idle_screen { IDLE_STATUS, IDLE_CLOCK, IDLE_BLANK, IDLE_FILE };
enum { SETTING_TEXT_BYTES = 32, BRIGHTNESS_OF_DATASHEET = -1 };

struct settings {
	struct care_settings care; /* with rotate and invert */
	int brightness, dim_to;    /* percent */
	nsec_t refresh_every, turn_every;
	enum idle_screen idle_screen;
};

/* In the order of enum setting, ended by NULL. */
extern const char *const settings_keys[];

void settings_init(struct settings *settings);

/*
 * Changes nothing on failure. -ENOTSUP: the module cannot do it. IDLE_FILE is the config file's
 * alone to set, so that no request names a file.
 */
int settings_parse(struct settings *settings, enum setting setting, const char *text,
		   const struct profile *profile, struct problem *why);

/* Writes what settings_parse() reads; "file" for IDLE_FILE. */
void settings_format(const struct settings *settings, enum setting setting,
		     char out[SETTING_TEXT_BYTES]);

/* The value for the controller's contrast register. */
uint8_t settings_contrast(const struct settings *settings, const struct profile *profile, bool dim);
