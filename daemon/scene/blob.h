/* Bytes that never change once filled, shared between copies of an item. */
#pragma once

#include "proto/basics.h"

struct blob {
	size_t size;
	size_t escapes; /* for text: how many more bytes it takes in JSON */
	int references;
	int count; /* of entries, for a list */
	_Alignas(double) char bytes[];
};

/* Copies `bytes` unless it is NULL. A NUL follows them. */
struct blob *blob_create(const void *bytes, size_t size);

/* For a blob that is filled with text, or with several. Returns it, and accepts NULL. */
struct blob *blob_count_escapes(struct blob *blob);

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
