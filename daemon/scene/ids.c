#include "scene/ids.h"

#include <string.h>

/* The slot that has this id, or the empty one where it belongs. The hash is FNV-1a. */
static size_t place_of(const struct ids *ids, const char *id)
{
	uint32_t hash = 2166136261U;

	for (const char *at = id; *at; at++)
		hash = (hash ^ (uint8_t)*at) * 16777619U;

	size_t place = hash % COUNT_OF(ids->slots);
	while (ids->slots[place] && strcmp(ids->slots[place]->id->bytes, id) != 0)
		place = (place + 1) % COUNT_OF(ids->slots);
	return place;
}

bool ids_add(struct ids *ids, struct item *item)
{
	struct item **slot = &ids->slots[place_of(ids, item->id->bytes)];

	if (*slot)
		return false;
	*slot = item;
	return true;
}

struct item *ids_find(const struct ids *ids, const char *id)
{
	return ids->slots[place_of(ids, id)];
}

static void add_children(struct ids *ids, const struct item *parent, bool checked_only)
{
	for (int i = 0; i < parent->child_count; i++) {
		struct item *item = &parent->children[i];

		if (item->id && (item->checked || !checked_only))
			ids_add(ids, item);
		add_children(ids, item, checked_only);
	}
}

void ids_fill(struct ids *ids, const struct item *root, bool checked_only)
{
	*ids = (struct ids){ 0 };
	add_children(ids, root, checked_only);
}
