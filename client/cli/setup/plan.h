/* The keys of the panel's section, as far as they are known. It may be copied. */
#pragma once

#include "proto/problem.h"

enum { PLAN_MAX_KEYS = 48, PLAN_TEXT_BYTES = 16384 };

struct plan {
	char name[65];
	int count;
	struct plan_entry {
		char key[32], value[256];
	} entries[PLAN_MAX_KEYS];
};

/* NULL if the key is not set. */
const char *plan_get(const struct plan *plan, const char *key);
bool plan_is(const struct plan *plan, const char *key, const char *value);

/* For keys and values of our own making. There is always room for those. */
void plan_set(struct plan *plan, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);

/* For what the user typed: refuses what would not stay one key's value in the file. */
int plan_take(struct plan *plan, const char *key, const char *value, struct problem *why);

void plan_remove(struct plan *plan, const char *key);

/* The section, header and all. */
void plan_format(const struct plan *plan, char text[static PLAN_TEXT_BYTES]);
