/* Bytes that never change once filled, shared between copies of an item. */
#pragma once

#include "proto/basics.h"

struct blob {
	size_t size;
	int references;
	int count; /* of entries, for a list */
	_Alignas(double) char bytes[];
};

/* Copies `bytes` unless it is NULL. A NUL follows them. */
struct blob *blob_create(const void *bytes, size_t size);

/* Both accept NULL. */
void blob_share(struct blob *blob);
void blob_release(struct blob *blob);

/* Releases what `slot` held. False, with nothing changed, if `blob` is NULL. */
bool blob_replace(struct blob **slot, struct blob *blob);

static inline const char *blob_text(const struct blob *blob)
{
	return blob ? blob->bytes : NULL;
}

static inline const void *blob_data(const struct blob *blob)
{
	return blob ? blob->bytes : NULL;
}

static inline int blob_count(const struct blob *blob)
{
	return blob ? blob->count : 0;
}
