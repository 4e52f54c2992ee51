/* The content of one screen: checked when it arrives, so that drawing it cannot fail. */
#pragma once

#include <cJSON.h>
#include <time.h>

#include "gfx/fonts.h"
#include "gfx/frame.h"
#include "proto/problem.h"

struct items;
struct live;

/* What items are checked against and drawn with. */
struct scene_context {
	struct fonts *fonts;
	struct live *live;
	int width, height; /* as rotated; may differ from one call to the next */
	nsec_t now;
	struct timespec wall;
};

/* Errors name the field as "items[2].text". More than `max_bytes` to keep is -E2BIG. */
int items_create(const cJSON *array, const struct scene_context *context, size_t max_bytes,
		 struct items **items, struct problem *why);
void items_destroy(struct items *items);

/* Applies Update's `items`, all of them or none. An unknown id is -ESRCH. */
int items_update(struct items *items, const cJSON *changes, const struct scene_context *context,
		 size_t max_bytes, struct problem *why);

/* Draws on a new, dark frame. Returns when the picture may next change by itself, or NEVER. */
nsec_t items_render(struct items *items, const struct scene_context *context, struct frame *frame);

/*
 * An array to print: parsed again, it gives items_create() the same, histories included. Its
 * entries are raw text. NULL without memory.
 */
cJSON *items_to_json(const struct items *items);

size_t items_count(const struct items *items);

/* The memory that they keep. */
size_t items_bytes(const struct items *items);
