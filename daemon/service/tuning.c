#include "service/tuning.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "config/lines.h"
#include "config/model.h"
#include "proto/fields.h"
#include "proto/ini.h"
#include "proto/suggest.h"

static bool is_file_only(const char *key, struct problem *why)
{
	static const char *const wiring_keys[] = { "model", "bus",          "device",
						   "speed", "max_transfer", NULL };

	return ini_word(key, wiring_keys, why) >= 0 || ini_word(key, lines_keys, why) >= 0 ||
	       ini_word(key, model_keys, why) >= 0;
}

static int find_setting(const char *key, const char *field, struct problem *why)
{
	int setting = ini_word(key, settings_keys, why);

	if (setting >= 0)
		return setting;
	if (is_file_only(key, why))
		return problem_in_field(
			why, EINVAL, field,
			"wiring and profile keys come from the config file only; edit it and reload%s",
			strcasecmp(key, "contrast") == 0 ? ", or set brightness" : "");
	return problem_in_field(why, EINVAL, field, "unknown setting; %s",
				suggest_mend(key, settings_keys).text);
}

static int change_one(struct tuning *tuning, const struct panel_config *config, const cJSON *member,
		      bool save, struct problem *why)
{
	struct settings settings = config->settings;
	char field[sizeof why->field];
	const char *text = "";

	snprintf(field, sizeof field, "settings.%.64s", member->string);
	int setting = find_setting(member->string, field, why);
	if (setting < 0 || fields_string(member, field, &text, why) < 0)
		return -EINVAL;

	char *changed = tuning->changed[setting];
	memset(changed, 0, SETTING_TEXT_BYTES);
	if (strcasecmp(text, "default") != 0) {
		struct problem cause;
		int result = settings_parse(&settings, setting, text, &config->profile, &cause);
		if (result < 0)
			return problem_in_field(why, -result, field, "%s", cause.message);
		settings_format(&settings, setting, changed);
	}
	if (save)
		memcpy(tuning->saved[setting], changed, SETTING_TEXT_BYTES);
	return 0;
}

int tuning_change(struct tuning *tuning, const struct panel_config *config, const cJSON *settings,
		  bool save, struct problem *why)
{
	const cJSON *member;

	if (!cJSON_IsObject(settings))
		return problem_in_field(why, EINVAL, "settings",
					"must be an object, as in {\"brightness\": \"50\"}");
	cJSON_ArrayForEach(member, settings) {
		int result = change_one(tuning, config, member, save, why);
		if (result < 0)
			return result;
	}
	return 0;
}

void tuning_apply(const struct tuning *tuning, const struct panel_config *config,
		  struct settings *in_force)
{
	struct problem ignored;

	*in_force = config->settings;
	for (enum setting setting = 0; setting < SETTING_COUNT; setting++)
		if (tuning->changed[setting][0])
			settings_parse(in_force, setting, tuning->changed[setting],
				       &config->profile, &ignored);
}

static bool has_value(const struct settings *settings, enum setting setting, const char *value)
{
	char text[SETTING_TEXT_BYTES];

	settings_format(settings, setting, text);
	return strcmp(text, value) == 0;
}

void tuning_follow_edit(struct tuning *tuning, const struct settings *before,
			const struct settings *after)
{
	char old[SETTING_TEXT_BYTES];

	for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
		settings_format(before, setting, old);
		if (has_value(after, setting, old))
			continue;
		memset(tuning->changed[setting], 0, SETTING_TEXT_BYTES);
		memset(tuning->saved[setting], 0, SETTING_TEXT_BYTES);
	}
}

cJSON *tuning_to_json(const struct tuning *tuning, const struct settings *in_file)
{
	cJSON *all = cJSON_CreateObject();
	char over[SETTING_TEXT_BYTES];

	for (enum setting setting = 0; all && setting < SETTING_COUNT; setting++) {
		if (!tuning->saved[setting][0])
			continue;
		settings_format(in_file, setting, over);
		cJSON *one = cJSON_AddObjectToObject(all, settings_keys[setting]);
		if (!cJSON_AddStringToObject(one, "value", tuning->saved[setting]) ||
		    !cJSON_AddStringToObject(one, "over", over)) {
			cJSON_Delete(all);
			return NULL;
		}
	}
	return all;
}

int tuning_from_json(struct tuning *tuning, const cJSON *stored, const struct settings *in_file,
		     struct problem *why)
{
	struct tuning read = { 0 };

	if (fields_check_known(stored, "settings", settings_keys, why) < 0)
		return -EINVAL;
	for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
		const cJSON *one = fields_get(stored, settings_keys[setting]);
		const char *value = cJSON_GetStringValue(fields_get(one, "value"));
		const char *over = cJSON_GetStringValue(fields_get(one, "over"));

		if (one && (!value || !over || strlen(value) >= SETTING_TEXT_BYTES))
			return problem_in_field(why, EINVAL, settings_keys[setting],
						"lacks its value or the file's");
		if (one && has_value(in_file, setting, over))
			snprintf(read.saved[setting], SETTING_TEXT_BYTES, "%s", value);
	}
	memcpy(read.changed, read.saved, sizeof read.changed);
	*tuning = read;
	return 0;
}
