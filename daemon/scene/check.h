/* The checks that need a whole item, or the whole screen. After them, drawing cannot fail. */
#pragma once

#include "scene/ids.h"
#include "scene/items.h"

/* What bounds the time that one frame takes. docs/items.md lists them. */
enum {
	SCREEN_MOST_DEPTH = 6,
	SCREEN_MOST_FONTS = 4,
	SCREEN_MOST_CODES = 4,
	SCREEN_MOST_POINTS = 4096,
	SCREEN_MOST_FRAMES = 4096,
};

struct tally {
	size_t items, bytes;
	int depth, codes, points, frames, font_count;
	const char *fonts[SCREEN_MOST_FONTS + 1];
};

/* Counts what is under `root`. It opens and encodes nothing, so do it first. */
int check_limits(const struct item *root, size_t max_bytes, struct tally *tally,
		 struct problem *why);

/*
 * Completes the item and its descendants, unless that was done since they last changed. The root's
 * `field` is empty. Each joins `checked`, so that the later of two with one id gets the blame.
 */
int check_item(struct item *item, const char *field, struct ids *checked,
	       const struct scene_context *context, struct problem *why);
