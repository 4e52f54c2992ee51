/* Items from JSON and back, field by field. What needs several fields at once is in check.h. */
#pragma once

#include <cJSON.h>

#include "scene/item.h"

/* Both end with NULL. */
extern const char *const schema_type_names[];
const char *const *schema_field_names(void);

/* Replaces the children of `parent` with a list of new items. */
int schema_read_items(const cJSON *json, const char *field, struct item *parent,
		      struct problem *why);

/* Sets the fields that `json` has. After a failure the item is fit only to be released. */
int schema_read_item(const cJSON *json, const char *field, struct item *item, struct problem *why);

/* The entries are raw text. NULL without memory. */
cJSON *schema_write_items(const struct item *parent);
