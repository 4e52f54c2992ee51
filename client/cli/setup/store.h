/* Puts one panel's section into the config file, and leaves every other line as it is. */
#pragma once

#include <limits.h>

#include "client/cli/setup/plan.h"
#include "proto/ini.h"

struct store {
	char path[PATH_MAX];
	char *bytes, *text; /* the file as it is, and decoded; NULL if there is none yet */
	size_t size;
	struct ini ini;
	const struct ini_entry *header; /* of the plan's section, if the file has it */
	size_t key_count;               /* the entries that follow that */
};

/* A plan without a name gets the first panel's, or "main". Call store_close() either way. */
int store_open(struct store *store, const char *path, struct plan *plan, struct problem *why);
void store_close(struct store *store);

int store_check_access(const struct store *store, struct problem *why);

void store_print_section(const struct store *store);

/* Puts the section's keys beneath the plan's own. False, with no change, if they do not fit. */
bool store_fill_plan(const struct store *store, struct plan *plan);

/* Whether the section says just what the plan does. */
bool store_holds(const struct store *store, const struct plan *plan);

/*
 * In one step, and only if oledd takes the result. Comments and keys that do not change stay as
 * they are. A file whose section is replaced is kept as PATH.old.
 */
int store_write(const struct store *store, const struct plan *plan, struct problem *why);
