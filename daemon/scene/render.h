/* Walks a screen's items, and lays out its rows and columns. */
#pragma once

#include "scene/item.h"
#include "scene/items.h"

/* Draws the children of `root` on a new frame. Returns when that may change, or NEVER. */
nsec_t render_screen(struct item *root, const struct scene_context *context, struct frame *frame);
