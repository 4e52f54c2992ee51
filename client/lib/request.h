/* Builds the text of a call. */
#pragma once

#include <cJSON.h>

#include "proto/problem.h"

/*
 * Sets a member, in place of any of that name; NULL for either is a lack of memory. It takes
 * `value` even if it fails.
 */
bool request_put(cJSON *object, const char *name, cJSON *value);

/* Sets a member of a call's parameters. On failure it deletes them and returns NULL. */
cJSON *request_with(cJSON *parameters, const char *name, cJSON *value);

/*
 * Takes `parameters` (NULL is a lack of memory), and gives text for cJSON_free(). Refuses what
 * JSON cannot carry, or the daemon would not read, in words about the caller's own fields.
 */
int request_print(const char *method, const char *panel, cJSON *parameters, bool more, char **text,
		  struct problem *why);
