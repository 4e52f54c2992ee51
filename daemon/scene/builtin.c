#include "scene/builtin.h"

#include <string.h>

#include "proto/embedded.h"
#include "proto/json.h"

/* The files in builtin/. */
extern const struct embedded_file builtin_layouts[];

/* The first that the panel is large enough for is used. */
static const struct layout {
	enum builtin_screen screen;
	int width, height;
	const char *name;
} layouts[] = {
	{ BUILTIN_STATUS, 120, 120, "status-square" }, { BUILTIN_STATUS, 120, 60, "status-large" },
	{ BUILTIN_STATUS, 60, 100, "status-tall" },    { BUILTIN_STATUS, 60, 48, "status-medium" },
	{ BUILTIN_STATUS, 100, 30, "status-wide" },    { BUILTIN_STATUS, 56, 30, "status-small" },
	{ BUILTIN_STATUS, 56, 0, "status-strip" },     { BUILTIN_STATUS, 30, 110, "status-narrow" },
	{ BUILTIN_STATUS, 30, 0, "status-upright" },   { BUILTIN_STATUS, 0, 0, "status-sliver" },
	{ BUILTIN_CLOCK, 100, 60, "clock-large" },     { BUILTIN_CLOCK, 56, 100, "clock-upright" },
	{ BUILTIN_CLOCK, 120, 30, "clock-wide" },      { BUILTIN_CLOCK, 56, 30, "clock-small" },
	{ BUILTIN_CLOCK, 56, 0, "clock-strip" },       { BUILTIN_CLOCK, 0, 0, "clock-upright" },
};

static const char *text_of(const char *name)
{
	const struct embedded_file *file = builtin_layouts;

	while (strcmp(file->name, name) != 0)
		file++;
	return file->text;
}

static const char *choose(enum builtin_screen screen, int width, int height)
{
	for (size_t i = 0; i < COUNT_OF(layouts); i++)
		if (layouts[i].screen == screen && width >= layouts[i].width &&
		    height >= layouts[i].height)
			return text_of(layouts[i].name);
	return "[]";
}

int builtin_create(enum builtin_screen screen, const struct scene_context *context,
		   struct items **items, struct problem *why)
{
	const char *text = choose(screen, context->width, context->height);
	cJSON *array;
	int result = json_parse(text, strlen(text), &array, why);

	if (result < 0)
		return result;
	result = items_create(array, context, SIZE_MAX, items, why);
	cJSON_Delete(array);
	return result;
}
