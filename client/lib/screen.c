#include "client/lib/screen.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "client/lib/request.h"
#include "proto/fields.h"
#include "proto/json.h"
#include "proto/textfile.h"

static const char items_field[] = "items";

void screen_fail(struct olectl_screen *screen, int result, const struct problem *why)
{
	if (screen->error == 0) {
		screen->error = result;
		screen->why = *why;
	}
}

static void fail_for_memory(struct olectl_screen *screen)
{
	struct problem why;

	screen_fail(screen, problem_no_memory(&why), &why);
}

void screen_set(struct olectl_item *item, const char *field, cJSON *value)
{
	if (!item || !item->json)
		cJSON_Delete(value);
	else if (!request_put(item->json, field, value))
		fail_for_memory(item->screen);
}

bool screen_append(struct olectl_item *item, const char *field, cJSON *value)
{
	if (!item || !item->json) {
		cJSON_Delete(value);
		return false;
	}
	if (!cJSON_IsArray(fields_get(item->json, field)))
		screen_set(item, field, cJSON_CreateArray());
	if (cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(item->json, field), value))
		return true;
	cJSON_Delete(value);
	fail_for_memory(item->screen);
	return false;
}

struct olectl_item *screen_add(struct olectl_item *parent)
{
	cJSON *json = cJSON_CreateObject();

	if (!screen_append(parent, items_field, json))
		return NULL;

	struct olectl_screen *screen = parent->screen;
	struct olectl_item *item = malloc(sizeof(*item));
	if (!item) {
		fail_for_memory(screen);
		return NULL;
	}
	*item = (struct olectl_item){ screen, json, screen->root.next };
	screen->root.next = item;
	return item;
}

struct olectl_screen *olectl_screen_new(const char *name)
{
	struct olectl_screen *screen = calloc(1, sizeof(*screen));

	if (!screen)
		return NULL;
	screen->root.screen = screen;
	screen->root.json = request_with(cJSON_CreateObject(), items_field, cJSON_CreateArray());
	if (!screen->root.json)
		fail_for_memory(screen);
	if (name)
		screen_set(&screen->root, "screen", cJSON_CreateString(name));
	return screen;
}

void olectl_screen_free(struct olectl_screen *screen)
{
	if (!screen)
		return;
	while (screen->root.next) {
		struct olectl_item *item = screen->root.next;

		screen->root.next = item->next;
		free(item);
	}
	cJSON_Delete(screen->root.json);
	free(screen->source);
	free(screen);
}

struct olectl_item *olectl_screen_root(struct olectl_screen *screen)
{
	return screen ? &screen->root : NULL;
}

struct olectl_item *olectl_screen_change(struct olectl_screen *screen, const char *id)
{
	struct olectl_item *item = screen_add(olectl_screen_root(screen));

	olectl_item_set_id(item, id);
	return item;
}

void olectl_screen_set_priority(struct olectl_screen *screen, int priority)
{
	screen_set(olectl_screen_root(screen), "priority", cJSON_CreateNumber(priority));
}

void olectl_screen_set_ttl(struct olectl_screen *screen, int64_t ttl_ms)
{
	screen_set(olectl_screen_root(screen), "ttl_ms", cJSON_CreateNumber((double)ttl_ms));
}

void olectl_screen_set_transient(struct olectl_screen *screen, bool transient)
{
	screen_set(olectl_screen_root(screen), "transient", cJSON_CreateBool(transient));
}

void olectl_screen_set_wake(struct olectl_screen *screen, bool wake)
{
	screen_set(olectl_screen_root(screen), "wake", cJSON_CreateBool(wake));
}

/* Gives the file as Draw's parameters, whichever of its two forms it has. */
static int parse_file(const char *source, cJSON **file, struct problem *why)
{
	int result = json_parse(source, strlen(source), file, why);

	if (result < 0)
		return result;
	if (cJSON_IsArray(*file)) {
		*file = request_with(cJSON_CreateObject(), items_field, *file);
		return *file ? 0 : problem_no_memory(why);
	}
	if (cJSON_IsObject(*file) && fields_get(*file, items_field))
		return 0;
	cJSON_Delete(*file);
	return problem_set(
		why, EINVAL,
		"line 1, column 1: a screen is a list of items, or an object with \"items\": [...]");
}

void olectl_screen_load(struct olectl_screen *screen, const char *json, size_t size)
{
	struct problem why;
	cJSON *file = NULL;
	const cJSON *member;

	if (!screen || screen->error < 0)
		return;
	free(screen->source);
	screen->source = NULL;

	int result = textfile_decode(json, size, &screen->source, &why);
	if (result == 0)
		result = parse_file(screen->source, &file, &why);
	if (result < 0) {
		screen_fail(screen, result, &why);
		return;
	}

	for (struct olectl_item *item = screen->root.next; item; item = item->next)
		item->json = NULL;
	cJSON_DeleteItemFromObjectCaseSensitive(screen->root.json, items_field);
	cJSON_ArrayForEach(member, file) {
		if (!fields_get(screen->root.json, member->string))
			screen_set(&screen->root, member->string, cJSON_Duplicate(member, true));
	}
	cJSON_Delete(file);
}

int screen_parameters(const struct olectl_screen *screen, bool whole, cJSON **parameters,
		      struct problem *why)
{
	static const char *const draw_only[] = { "priority", "ttl_ms", "transient" };

	if (!screen)
		return problem_no_memory(why);
	if (screen->error < 0) {
		*why = screen->why;
		return screen->error;
	}
	*parameters = cJSON_Duplicate(screen->root.json, true);
	for (size_t i = 0; !whole && i < COUNT_OF(draw_only); i++)
		cJSON_DeleteItemFromObjectCaseSensitive(*parameters, draw_only[i]);
	return 0;
}

int screen_locate_problem(const struct olectl_screen *screen, int result, struct problem *why)
{
	const char *source = screen->source, *field = why->field;
	int line, column;

	if (!source || !*field || result == -ENODEV || result == -EACCES)
		return result;
	if (source[strspn(source, " \t\n")] == '[') {
		if (strncmp(field, items_field, strlen(items_field)) != 0)
			return result;
		field += strlen(items_field);
	}
	json_locate(source, strlen(source), field, &line, &column);
	return problem_prefix(why, result, "line %d, column %d", line, column);
}
