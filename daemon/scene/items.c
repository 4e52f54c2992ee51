#include "scene/items.h"

#include <errno.h>
#include <stdlib.h>

#include "proto/fields.h"
#include "proto/quota.h"
#include "scene/check.h"
#include "scene/path.h"
#include "scene/render.h"
#include "scene/schema.h"

/* No panel's bus keeps up with more than this. */
#define SHORTEST_FRAME (10 * MSEC)

/* A screen that is slow to draw rests this many times as long before it moves again. */
#define SLOW_FRAME (5 * MSEC)
enum { REST_FACTOR = 10 };

/* A screen whose glyphs never fit the caches together keeps its boxes in the end. */
enum { MOST_RETRIES = 16 };

struct items {
	struct item root;
	size_t count, bytes;
	nsec_t last_cost;
	int retries;
};

static int count_in(struct items *items, size_t max_bytes, struct problem *why)
{
	struct tally tally;
	int result = check_limits(&items->root, max_bytes, &tally, why);

	items->count = tally.items;
	items->bytes = tally.bytes;
	return result;
}

int items_create(const cJSON *array, const struct scene_context *context, size_t max_bytes,
		 struct items **items, struct problem *why)
{
	struct items *made = calloc(1, sizeof *made);
	if (!made)
		return problem_no_memory(why);

	int result = schema_read_items(array, "items", &made->root, why);
	if (result == 0)
		result = count_in(made, max_bytes, why);
	if (result == 0)
		result = check_item(&made->root, "", &(struct ids){ 0 }, context, why);
	if (result < 0)
		items_destroy(made);
	else
		*items = made;
	return result;
}

void items_destroy(struct items *items)
{
	if (items)
		item_release(&items->root);
	free(items);
}

static int apply_change(const struct ids *ids, const cJSON *change, const char *field,
			struct problem *why)
{
	struct path id_field = path_member(field, "id");
	const char *id = NULL;
	int result = fields_check_known(change, field, schema_field_names(), why);

	if (result == 0)
		result = fields_name(fields_get(change, "id"), id_field.text, &id, why);
	if (result < 0)
		return result;
	if (!id)
		return problem_in_field(why, EINVAL, id_field.text,
					"is missing; name the item to change");

	struct item *item = ids_find(ids, id);
	if (!item)
		return problem_in_field(
			why, ESRCH, id_field.text,
			"the screen has no item \"%s\"; draw one with that id first", id);
	return schema_read_item(change, field, item, why);
}

/* Each item once, however often it changed. A later change may have taken it away. */
static int check_changes(struct item *root, const struct ids *ids, const cJSON *changes,
			 const struct scene_context *context, struct problem *why)
{
	int index = 0, result = 0;
	struct ids checked;

	ids_fill(&checked, root, true);
	for (const cJSON *change = changes->child; change && result == 0; change = change->next) {
		struct item *item = ids_find(ids, fields_get(change, "id")->valuestring);
		struct path field = path_entry("items", index++);
		if (item)
			result = check_item(item, field.text, &checked, context, why);
	}
	/* Left over is any changed item whose id a new one has taken. */
	return result < 0 ? result : check_item(root, "", &checked, context, why);
}

int items_update(struct items *items, const cJSON *changes, const struct scene_context *context,
		 size_t max_bytes, struct problem *why)
{
	if (!cJSON_IsArray(changes))
		return problem_in_field(why, EINVAL, "items", "must be a list of changes, in [ ]");
	if (cJSON_GetArraySize(changes) > LIMIT_ITEMS)
		return problem_in_field(why, E2BIG, "items",
					"an update has at most %d changes; send several",
					LIMIT_ITEMS);

	struct items draft = *items;
	int result = item_copy(&draft.root, &items->root) ? 0 : problem_no_memory(why);
	int index = 0;
	struct ids ids;

	if (result == 0)
		ids_fill(&ids, &draft.root, false);
	for (const cJSON *change = changes->child; change && result == 0; change = change->next) {
		result = apply_change(&ids, change, path_entry("items", index++).text, why);
		if (result < 0 || !fields_get(change, "items"))
			continue;
		/* At once, or a chain of changes could nest without end. */
		result = count_in(&draft, SIZE_MAX, why);
		if (result == 0)
			ids_fill(&ids, &draft.root, false);
	}
	if (result == 0)
		result = count_in(&draft, max_bytes, why);
	if (result == 0)
		result = check_changes(&draft.root, &ids, changes, context, why);

	item_release(result == 0 ? &items->root : &draft.root);
	if (result == 0)
		*items = draft;
	return result;
}

static nsec_t processor_time(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec * SECOND + time.tv_nsec;
}

nsec_t items_render(struct items *items, const struct scene_context *context, struct frame *frame)
{
	/* Reading that clock is a system call, and a lone picture is never slow. */
	bool timed = items->count > 1 || (items->count == 1 && !items->root.children->data);
	nsec_t began = timed ? processor_time() : 0;
	nsec_t next = render_screen(&items->root, context, frame);
	nsec_t cost = timed ? processor_time() - began : 0;

	items->retries = fonts_ran_short(context->fonts) ? items->retries + 1 : 0;
	if (items->retries > MOST_RETRIES)
		items->retries = MOST_RETRIES;
	else if (items->retries > 0)
		next = context->now;

	/* One slow frame means only that a font was opened. */
	nsec_t usual_cost = LESSER(cost, items->last_cost);
	items->last_cost = cost;
	return GREATER(next, context->now + (usual_cost > SLOW_FRAME ? REST_FACTOR * usual_cost
								     : SHORTEST_FRAME));
}

cJSON *items_to_json(const struct items *items)
{
	return schema_write_items(&items->root);
}

size_t items_count(const struct items *items)
{
	return items->count;
}

size_t items_bytes(const struct items *items)
{
	return items->bytes;
}
