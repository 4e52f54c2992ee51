/* The idle screens that need no file. */
#pragma once

#include "scene/items.h"

enum builtin_screen { BUILTIN_STATUS, BUILTIN_CLOCK, BUILTIN_BLANK };

/* Laid out for the context's size, so make it again when that changes. */
int builtin_create(enum builtin_screen screen, const struct scene_context *context,
		   struct items **items, struct problem *why);
