#include "service/idle_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "proto/fields.h"
#include "proto/json.h"
#include "proto/textfile.h"

static int create_items(const cJSON *file, const struct scene_context *context,
			struct items **items, struct problem *why)
{
	/* So that a file for `oledctl draw` serves as it is. */
	static const char *const known[] = { "items",     "panel", "screen", "priority", "ttl_ms",
					     "transient", "wake",  "sync",   NULL };
	const cJSON *array = cJSON_IsArray(file) ? file : fields_get(file, "items");

	if (array != file && fields_check_known(file, "", known, why) < 0)
		return -EINVAL;
	if (!cJSON_IsArray(array))
		return problem_in_field(why, EINVAL, "items", "must be a list of items, in [ ]");
	return items_create(array, context, LIMIT_SCREEN_BYTES, items, why);
}

static int parse(const char *text, const struct scene_context *context, struct items **items,
		 struct problem *why)
{
	cJSON *file;
	int result = json_parse(text, strlen(text), &file, why);
	if (result < 0)
		return result;

	result = create_items(file, context, items, why);
	if (result < 0) {
		bool is_bare = cJSON_IsArray(file) && strncmp(why->field, "items", 5) == 0;
		int line, column;
		json_locate(text, strlen(text), why->field + (is_bare ? 5 : 0), &line, &column);
		problem_prefix(why, result, "line %d, column %d", line, column);
	}
	cJSON_Delete(file);
	return result;
}

int idle_file_load(const char *config_path, const struct panel_config *panel,
		   const struct commons *commons, struct items **items, struct problem *why)
{
	struct scene_context context = display_context_for(
		commons, &panel->profile, panel->settings.care.rotate, moment_now());
	char *text = NULL;

	*items = NULL;
	if (panel->settings.idle_screen != IDLE_FILE)
		return 0;
	int result = textfile_read(panel->idle_file, LIMIT_REQUEST_BYTES, &text, why);
	if (result == 0)
		result = parse(text, &context, items, why);
	free(text);
	if (result < 0)
		return problem_prefix(why, -EINVAL, "%s:%d: idle_screen: %s", config_path,
				      panel->idle_file_line, panel->idle_file);
	return 0;
}
