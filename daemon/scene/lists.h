/*
 * The fields that hold much, between JSON and blobs. A reader replaces the blob in `slot`, or
 * fails and leaves it. A writer returns NULL without memory.
 */
#pragma once

#include <cJSON.h>

#include "gfx/canvas.h"
#include "proto/problem.h"
#include "scene/blob.h"

/* Histories keep their newest entries: more than the largest panel shows. */
enum { LISTS_MOST_VALUES = FRAME_MAX_SIDE, LISTS_MOST_LINES = 32, LISTS_LINE_BYTES = 1024 };

typedef int lists_reader(const cJSON *json, const char *field, struct blob **slot,
			 struct problem *why);
typedef cJSON *lists_writer(const struct blob *blob);

/* Adds to the array, or deletes both and returns NULL if either is NULL. */
cJSON *lists_with_entry(cJSON *array, cJSON *entry);

/* As fields_number(), for a number that will be stored. */
int lists_read_number(const cJSON *json, const char *field, double *out, struct problem *why);

/* Base64. */
lists_reader lists_read_bits;
lists_writer lists_write_bits;

/* An array of struct point. */
lists_reader lists_read_points;
lists_writer lists_write_points;

/* Pictures of one size, each with a duration. */
lists_reader lists_read_frames;
lists_writer lists_write_frames;
size_t lists_frame_size(const struct blob *frames);
const uint8_t *lists_frame_bits(const struct blob *frames, int index);
nsec_t lists_frame_duration(const struct blob *frames, int index);

/* An array of double. */
lists_reader lists_read_values, lists_read_push;
lists_writer lists_write_values;
bool lists_push(struct blob **values, double value);

/* Strings, one after the other. */
lists_reader lists_read_lines, lists_read_append;
lists_writer lists_write_lines;
size_t lists_lines(const struct blob *lines, const char *out[LISTS_MOST_LINES]);
