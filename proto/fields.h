/* Checked reading of a request's JSON values. `field` is the name that an error gives. */
#pragma once

#include <cJSON.h>

#include "proto/problem.h"

/* Varlink treats null as absent, so this gives NULL for both. */
const cJSON *fields_get(const cJSON *object, const char *name);

/* Refuses anything but an object with only the names in `known`, which ends with NULL. */
int fields_check_known(const cJSON *object, const char *field, const char *const known[],
		       struct problem *why);

/* Each leaves *out as it is if `value` is NULL, and fails with -EINVAL. */
int fields_bool(const cJSON *value, const char *field, bool *out, struct problem *why);
int fields_int(const cJSON *value, const char *field, int64_t min, int64_t max, int64_t *out,
	       struct problem *why);
int fields_number(const cJSON *value, const char *field, double *out, struct problem *why);
int fields_string(const cJSON *value, const char *field, const char **out, struct problem *why);

/* A string of 1 to LIMIT_NAME_BYTES bytes. */
int fields_name(const cJSON *value, const char *field, const char **out, struct problem *why);

/* Gives the index of the string in `words`, which ends with NULL. */
int fields_word(const cJSON *value, const char *field, const char *const words[], int *out,
		struct problem *why);
