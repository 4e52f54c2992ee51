/* Strict JSON. cJSON alone accepts too much and can need 39 times its input, so scan first. */
#pragma once

#include <cJSON.h>

#include "proto/problem.h"

/*
 * Parses one value. Refuses bad syntax or UTF-8, \u0000, repeated keys, infinite numbers and
 * trailing text with -EBADMSG, and anything past the request limits with -E2BIG. The message
 * starts with the line and column.
 */
int json_parse(const char *text, size_t size, cJSON **value, struct problem *why);

/* The same for a stored screen, which updates can have grown past the size of one request. */
int json_parse_stored(const char *text, size_t size, int max_values, cJSON **value,
		      struct problem *why);

/*
 * Finds a field such as "items[2].text" in text that json_parse() accepted, or failing that the
 * nearest field around it. Lines and columns count from 1.
 */
void json_locate(const char *text, size_t size, const char *field, int *line, int *column);
