/* A screen's items by id, so that the work grows no faster than their number. */
#pragma once

#include "proto/quota.h"
#include "scene/item.h"

/* Holds at most LIMIT_ITEMS, by pointer: fill it again after a list of children has changed. */
struct ids {
	struct item *slots[2 * LIMIT_ITEMS];
};

/* With all that are under `root`, or only the checked ones. Of two alike, the first counts. */
void ids_fill(struct ids *ids, const struct item *root, bool checked_only);

/* Returns false if its id is taken. */
bool ids_add(struct ids *ids, struct item *item);

struct item *ids_find(const struct ids *ids, const char *id);
