/* The settings that Configure has changed, over those of the config file. A plain value. */
#pragma once

#include <cJSON.h>

#include "config/section.h"

struct tuning {
	/* As settings_format() writes them; empty where the file's value holds. */
	char changed[SETTING_COUNT][SETTING_TEXT_BYTES];
	char saved[SETTING_COUNT][SETTING_TEXT_BYTES];
};

/* Takes Configure's `settings`. After a failure, throw the tuning away. */
int tuning_change(struct tuning *tuning, const struct panel_config *config, const cJSON *settings,
		  bool save, struct problem *why);

/* Passes over a change that the module cannot make, as when the config now names another. */
void tuning_apply(const struct tuning *tuning, const struct panel_config *config,
		  struct settings *in_force);

/* The later word holds, so an edit of the file ends the change of that setting. */
void tuning_follow_edit(struct tuning *tuning, const struct settings *before,
			const struct settings *after);

/* The saved settings, each with the file's value at this time. NULL: no memory. */
cJSON *tuning_to_json(const struct tuning *tuning, const struct settings *in_file);

/* Reads that, but for settings that were edited in the file since. */
int tuning_from_json(struct tuning *tuning, const cJSON *stored, const struct settings *in_file,
		     struct problem *why);
