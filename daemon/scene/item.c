#include "scene/item.h"

#include <stdlib.h>
#include <string.h>

#include "scene/lists.h"
#include "scene/qr.h"

enum { MALLOC_OVERHEAD = 16 };

struct blobs {
	struct blob *each[12];
};

static struct blobs blobs_of(const struct item *item)
{
	return (struct blobs){ { item->id, item->text, item->template, item->font, item->source,
				 item->data, item->mask, item->points, item->frames, item->values,
				 item->lines, item->code } };
}

bool item_copy(struct item *copy, const struct item *item)
{
	struct blobs blobs = blobs_of(item);

	*copy = *item;
	for (size_t i = 0; i < COUNT_OF(blobs.each); i++)
		blob_share(blobs.each[i]);
	copy->child_count = 0;
	copy->children = item->child_count ? calloc(item->child_count, sizeof *item) : NULL;
	for (int i = 0; i < item->child_count; i++)
		if (!copy->children ||
		    !item_copy(&copy->children[copy->child_count++], &item->children[i]))
			return false;
	return true;
}

void item_release_children(struct item *item)
{
	for (int i = 0; i < item->child_count; i++)
		item_release(&item->children[i]);
	free(item->children);
	item->children = NULL;
	item->child_count = 0;
}

void item_release(struct item *item)
{
	struct blobs blobs = blobs_of(item);

	for (size_t i = 0; i < COUNT_OF(blobs.each); i++)
		blob_release(blobs.each[i]);
	item_release_children(item);
}

size_t item_bytes(const struct item *item)
{
	struct blobs blobs = blobs_of(item);
	size_t bytes = sizeof *item;

	for (size_t i = 0; i < COUNT_OF(blobs.each); i++) {
		const struct blob *blob = blobs.each[i];
		if (blob && blob != item->values && blob != item->code)
			bytes += sizeof *blob + blob->size + blob->escapes + MALLOC_OVERHEAD;
	}
	if (item->type == ITEM_GRAPH)
		bytes += sizeof(struct blob) + LISTS_MOST_VALUES * sizeof(double);
	return bytes + (item->type == ITEM_QR ? QR_MOST_BYTES : 0);
}
