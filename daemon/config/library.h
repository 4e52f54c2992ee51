/* Finds profiles by model name: the user's own first, then those that are compiled in. */
#pragma once

#include "proto/ini.h"

enum { LIBRARY_MAX_MODELS = 256, LIBRARY_MAX_DEPTH = 8 };

struct library;

/* `folder` holds the user's MODEL.conf files. It need not exist, and may be NULL. */
struct library *library_create(const char *folder);
void library_destroy(struct library *library);

/* In lower case, sorted, ended by NULL. */
const char *const *library_models(const struct library *library);

/* A profile's file, then the one that it is based on, and so on. */
struct lineage {
	size_t count;
	struct {
		const char *model;
		struct ini ini;
	} files[LIBRARY_MAX_DEPTH];
};

/* `asker` is the entry whose value names the model. Call library_release() either way. */
int library_read(const struct library *library, const struct ini_entry *asker,
		 struct lineage *lineage, struct problem *why);
void library_release(struct lineage *lineage);
