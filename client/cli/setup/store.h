/* Puts one panel's section into the config file, and leaves every other line as it is. */
#pragma once

#include <limits.h>

#include "client/cli/setup/plan.h"

struct store {
	char path[PATH_MAX];
	char *text;        /* NULL if there is no file yet */
	size_t start, end; /* of the section that would be replaced; equal if there is none */
};

/* A plan without a name gets the first panel's, or "main". Call store_close() either way. */
int store_open(struct store *store, const char *path, struct plan *plan, struct problem *why);
void store_close(struct store *store);

int store_check_access(const struct store *store, struct problem *why);

static inline bool store_has_section(const struct store *store)
{
	return store->end > store->start;
}

/* In one step, and only if oledd takes the result. What it replaces is kept as PATH.old. */
int store_write(const struct store *store, const struct plan *plan, struct problem *why);
