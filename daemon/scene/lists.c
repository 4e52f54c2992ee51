#include "scene/lists.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "gfx/shapes.h"
#include "proto/base64.h"
#include "proto/fields.h"
#include "scene/path.h"

/* cJSON writes the very largest doubles so that they read back as infinite. */
#define LARGEST_NUMBER 1e300

enum { LONGEST_FRAME_MS = 24 * 60 * 60 * 1000 };

static int keep(struct blob **slot, struct blob *blob, int result, struct problem *why)
{
	if (result < 0) {
		blob_release(blob);
		return result;
	}
	return blob_replace(slot, blob) ? 0 : problem_no_memory(why);
}

static struct blob *create_list(int count, size_t size)
{
	struct blob *blob = blob_create(NULL, size);

	if (blob)
		blob->count = count;
	return blob;
}

static int count_entries(const cJSON *json, const char *field, int fewest, struct problem *why)
{
	if (!cJSON_IsArray(json))
		return problem_in_field(why, EINVAL, field, "must be a list, in [ ]");

	int count = cJSON_GetArraySize(json);
	if (count < fewest)
		return problem_in_field(why, EINVAL, field, "must have at least %d, not %d", fewest,
					count);
	return count;
}

cJSON *lists_with_entry(cJSON *array, cJSON *entry)
{
	if (cJSON_AddItemToArray(array, entry))
		return array;
	cJSON_Delete(array);
	cJSON_Delete(entry);
	return NULL;
}

static cJSON *pair_of(const char *const names[], cJSON *first, double second)
{
	cJSON *object = cJSON_CreateObject();

	if (!cJSON_AddItemToObject(object, names[0], first))
		cJSON_Delete(first);
	else if (cJSON_AddNumberToObject(object, names[1], second))
		return object;
	cJSON_Delete(object);
	return NULL;
}

/* An object with both of two names, and no other. */
static int check_pair(const cJSON *json, const char *field, const char *const names[],
		      struct problem *why)
{
	int result = fields_check_known(json, field, names, why);

	for (int i = 0; i < 2 && result == 0; i++)
		if (!fields_get(json, names[i]))
			result = problem_in_field(why, EINVAL, path_member(field, names[i]).text,
						  "is missing; give both %s and %s", names[0],
						  names[1]);
	return result;
}

static int read_int(const cJSON *object, const char *field, const char *name, int min, int max,
		    int *out, struct problem *why)
{
	int64_t number = 0;
	int result = fields_int(fields_get(object, name), path_member(field, name).text, min, max,
				&number, why);

	*out = (int)number;
	return result;
}

int lists_read_bits(const cJSON *json, const char *field, struct blob **slot, struct problem *why)
{
	const char *text = "";
	uint8_t *bytes;
	size_t size;
	int result = fields_string(json, field, &text, why);

	if (result < 0)
		return result;
	result = base64_decode(text, &bytes, &size);
	if (result == -EINVAL)
		return problem_in_field(why, EINVAL, field, "is not base64; encode the bytes so");
	if (result < 0)
		return problem_no_memory(why);
	result = keep(slot, blob_create(bytes, size), 0, why);
	free(bytes);
	return result;
}

static cJSON *encode(const uint8_t *bytes, size_t size)
{
	char *text = base64_encode(bytes, size);
	cJSON *json = text ? cJSON_CreateString(text) : NULL;

	free(text);
	return json;
}

cJSON *lists_write_bits(const struct blob *blob)
{
	return encode(blob_data(blob), blob->size);
}

static const char *const point_names[] = { "x", "y", NULL };

static int read_point(const cJSON *json, const char *field, struct point *point,
		      struct problem *why)
{
	int result = check_pair(json, field, point_names, why);

	if (result == 0)
		result = read_int(json, field, "x", -CANVAS_REACH, CANVAS_REACH, &point->x, why);
	if (result == 0)
		result = read_int(json, field, "y", -CANVAS_REACH, CANVAS_REACH, &point->y, why);
	return result;
}

int lists_read_points(const cJSON *json, const char *field, struct blob **slot, struct problem *why)
{
	int count = count_entries(json, field, 3, why), result = 0;
	if (count < 0)
		return count;

	struct blob *blob = create_list(count, count * sizeof(struct point));
	const cJSON *entry = json->child;
	for (int i = 0; blob && entry && result == 0; i++, entry = entry->next)
		result = read_point(entry, path_entry(field, i).text,
				    (struct point *)(void *)blob->bytes + i, why);
	return keep(slot, blob, result, why);
}

cJSON *lists_write_points(const struct blob *blob)
{
	const struct point *points = blob_data(blob);
	cJSON *array = cJSON_CreateArray();

	for (int i = 0; i < blob->count && array; i++)
		array = lists_with_entry(
			array, pair_of(point_names, cJSON_CreateNumber(points[i].x), points[i].y));
	return array;
}

/* The blob has every duration in milliseconds, and then every picture. */
static const char *const frame_names[] = { "data", "duration_ms", NULL };

size_t lists_frame_size(const struct blob *frames)
{
	return frames->size / frames->count - sizeof(int);
}

static size_t frame_offset(const struct blob *frames, int index)
{
	return frames->count * sizeof(int) + index * lists_frame_size(frames);
}

const uint8_t *lists_frame_bits(const struct blob *frames, int index)
{
	return (const uint8_t *)frames->bytes + frame_offset(frames, index);
}

nsec_t lists_frame_duration(const struct blob *frames, int index)
{
	return ((const int *)blob_data(frames))[index] * MSEC;
}

/* Reads one frame, which must be as large as `bits` was if that is not NULL. */
static int read_frame(const cJSON *json, const char *field, struct blob **bits, int *duration_ms,
		      struct problem *why)
{
	struct path data = path_member(field, "data");
	size_t expected = *bits ? (*bits)->size : SIZE_MAX;
	int result = check_pair(json, field, frame_names, why);

	if (result == 0)
		result =
			read_int(json, field, "duration_ms", 1, LONGEST_FRAME_MS, duration_ms, why);
	if (result == 0)
		result = lists_read_bits(fields_get(json, "data"), data.text, bits, why);
	if (result == 0 && *bits && expected != SIZE_MAX && (*bits)->size != expected)
		return problem_in_field(
			why, EINVAL, data.text,
			"has %zu bytes, but the first frame has %zu; make them alike",
			(*bits)->size, expected);
	return result;
}

int lists_read_frames(const cJSON *json, const char *field, struct blob **slot, struct problem *why)
{
	int count = count_entries(json, field, 1, why), result = 0, duration_ms = 0;
	struct blob *bits = NULL, *frames = NULL;
	if (count < 0)
		return count;

	/* All are checked first: one large frame among many empty ones must not be multiplied. */
	const cJSON *entry = json->child;
	for (int i = 0; entry && result == 0; i++, entry = entry->next)
		result = read_frame(entry, path_entry(field, i).text, &bits, &duration_ms, why);
	if (result == 0 && bits)
		frames = create_list(count, count * (sizeof(int) + bits->size));

	entry = json->child;
	for (int i = 0; frames && entry && result == 0; i++, entry = entry->next) {
		result = read_frame(entry, field, &bits, (int *)(void *)frames->bytes + i, why);
		memcpy(frames->bytes + frame_offset(frames, i), bits->bytes, bits->size);
	}
	blob_release(bits);
	return keep(slot, frames, result, why);
}

cJSON *lists_write_frames(const struct blob *blob)
{
	const int *durations_ms = blob_data(blob);
	cJSON *array = cJSON_CreateArray();

	for (int i = 0; i < blob->count && array; i++) {
		cJSON *data = encode(lists_frame_bits(blob, i), lists_frame_size(blob));
		array = lists_with_entry(array, pair_of(frame_names, data, durations_ms[i]));
	}
	return array;
}

int lists_read_number(const cJSON *json, const char *field, double *out, struct problem *why)
{
	int result = fields_number(json, field, out, why);

	if (result == 0 && fabs(*out) > LARGEST_NUMBER)
		return problem_in_field(why, EINVAL, field, "must be a number from %g to %g",
					-LARGEST_NUMBER, LARGEST_NUMBER);
	return result;
}

int lists_read_values(const cJSON *json, const char *field, struct blob **slot, struct problem *why)
{
	int count = count_entries(json, field, 0, why), result = 0;
	if (count < 0)
		return count;

	int kept = LESSER(count, LISTS_MOST_VALUES);
	struct blob *blob = create_list(kept, kept * sizeof(double));
	const cJSON *entry = json->child;
	for (int i = 0; blob && entry && result == 0; i++, entry = entry->next)
		result = lists_read_number(
			entry, path_entry(field, i).text,
			(double *)(void *)blob->bytes + GREATER(0, i - (count - kept)), why);
	return keep(slot, blob, result, why);
}

bool lists_push(struct blob **values, double value)
{
	int had = blob_count(*values), kept = LESSER(had, LISTS_MOST_VALUES - 1);
	struct blob *blob = create_list(kept + 1, (kept + 1) * sizeof value);

	if (!blob)
		return false;
	if (kept > 0)
		memcpy(blob->bytes, (const double *)blob_data(*values) + had - kept,
		       kept * sizeof value);
	memcpy(blob->bytes + kept * sizeof value, &value, sizeof value);
	return blob_replace(values, blob);
}

int lists_read_push(const cJSON *json, const char *field, struct blob **slot, struct problem *why)
{
	double value = 0;
	int result = lists_read_number(json, field, &value, why);

	return result < 0 || lists_push(slot, value) ? result : problem_no_memory(why);
}

cJSON *lists_write_values(const struct blob *blob)
{
	return cJSON_CreateDoubleArray(blob_data(blob), blob->count);
}

size_t lists_lines(const struct blob *lines, const char *out[LISTS_MOST_LINES])
{
	const char *line = blob_text(lines);

	for (int i = 0; i < blob_count(lines); i++, line += strlen(line) + 1)
		out[i] = line;
	return blob_count(lines);
}

static size_t kept_length(const char *line)
{
	size_t length = strnlen(line, LISTS_LINE_BYTES);

	while (length > 0 && (line[length] & 0xc0) == 0x80)
		length--;
	return length;
}

static int add_lines(const cJSON *json, const char *field, const struct blob *old,
		     struct blob **slot, struct problem *why)
{
	const char *ring[LISTS_MOST_LINES];
	size_t total = lists_lines(old, ring), size = 0;
	int result = LESSER(0, count_entries(json, field, 0, why));

	const cJSON *entry = json->child;
	for (int i = 0; entry && result == 0; i++, entry = entry->next)
		result = fields_string(entry, path_entry(field, i).text,
				       &ring[total++ % LISTS_MOST_LINES], why);
	if (result < 0)
		return result;

	size_t first = total - LESSER(total, LISTS_MOST_LINES);
	for (size_t i = first; i < total; i++)
		size += kept_length(ring[i % LISTS_MOST_LINES]) + 1;

	struct blob *blob = create_list((int)(total - first), size);
	for (size_t i = first, at = 0; blob && i < total; i++) {
		size_t length = kept_length(ring[i % LISTS_MOST_LINES]);
		memcpy(blob->bytes + at, ring[i % LISTS_MOST_LINES], length);
		blob->bytes[at + length] = '\0';
		at += length + 1;
	}
	return keep(slot, blob_count_escapes(blob), 0, why);
}

int lists_read_lines(const cJSON *json, const char *field, struct blob **slot, struct problem *why)
{
	return add_lines(json, field, NULL, slot, why);
}

int lists_read_append(const cJSON *json, const char *field, struct blob **slot, struct problem *why)
{
	return add_lines(json, field, *slot, slot, why);
}

cJSON *lists_write_lines(const struct blob *blob)
{
	const char *lines[LISTS_MOST_LINES];
	size_t count = lists_lines(blob, lines);

	return cJSON_CreateStringArray(lines, (int)count);
}
