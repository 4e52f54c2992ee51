/* A typed call for each field of an item. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "client/lib/request.h"
#include "client/lib/screen.h"
#include "proto/base64.h"
#include "proto/json.h"

static void set_number(struct olectl_item *item, const char *field, double number)
{
	screen_set(item, field, cJSON_CreateNumber(number));
}

static void set_bool(struct olectl_item *item, const char *field, bool value)
{
	screen_set(item, field, cJSON_CreateBool(value));
}

static void set_string(struct olectl_item *item, const char *field, const char *text)
{
	if (text)
		screen_set(item, field, cJSON_CreateString(text));
}

/* The daemon refuses a word that is out of range, and lists the right ones. */
static void set_word(struct olectl_item *item, const char *field, const char *const words[3],
		     unsigned index)
{
	set_string(item, field, index < 3 ? words[index] : "?");
}

static cJSON *create_bytes(const uint8_t *bytes, size_t size)
{
	char *text = base64_encode(bytes, size);
	cJSON *value = text ? cJSON_CreateString(text) : NULL;

	free(text);
	return value;
}

static cJSON *create_pair(const char *name, cJSON *value, const char *other_name, int other)
{
	cJSON *pair = request_with(cJSON_CreateObject(), name, value);

	return request_with(pair, other_name, cJSON_CreateNumber(other));
}

void olectl_item_set_id(struct olectl_item *item, const char *id)
{
	set_string(item, "id", id);
}

void olectl_item_set_position(struct olectl_item *item, int x, int y)
{
	set_number(item, "x", x);
	set_number(item, "y", y);
}

void olectl_item_set_width(struct olectl_item *item, int w)
{
	set_number(item, "w", w);
}

void olectl_item_set_height(struct olectl_item *item, int h)
{
	set_number(item, "h", h);
}

void olectl_item_set_ink(struct olectl_item *item, enum olectl_ink ink)
{
	static const char *const words[] = { "set", "clear", "invert" };

	set_word(item, "ink", words, ink);
}

void olectl_item_set_hidden(struct olectl_item *item, bool hidden)
{
	set_bool(item, "hidden", hidden);
}

void olectl_item_set_grow(struct olectl_item *item, int share)
{
	set_number(item, "grow", share);
}

void olectl_item_set_align(struct olectl_item *item, enum olectl_align align)
{
	static const char *const words[] = { "left", "center", "right" };

	set_word(item, "align", words, align);
}

void olectl_item_set_valign(struct olectl_item *item, enum olectl_valign valign)
{
	static const char *const words[] = { "top", "middle", "bottom" };

	set_word(item, "valign", words, valign);
}

void olectl_item_set_gap(struct olectl_item *item, int pixels)
{
	set_number(item, "gap", pixels);
}

void olectl_item_set_padding(struct olectl_item *item, int pixels)
{
	set_number(item, "padding", pixels);
}

void olectl_item_set_text(struct olectl_item *item, const char *text)
{
	set_string(item, "text", text);
}

void olectl_item_set_template(struct olectl_item *item, const char *pattern)
{
	set_string(item, "template", pattern);
}

void olectl_item_set_font(struct olectl_item *item, const char *name)
{
	set_string(item, "font", name);
}

void olectl_item_set_size(struct olectl_item *item, int line_height)
{
	set_number(item, "size", line_height);
}

void olectl_item_set_wrap(struct olectl_item *item, bool wrap)
{
	set_bool(item, "wrap", wrap);
}

void olectl_item_set_ellipsis(struct olectl_item *item, bool ellipsis)
{
	set_bool(item, "ellipsis", ellipsis);
}

void olectl_item_set_marquee(struct olectl_item *item, int pixels_a_second)
{
	set_number(item, "marquee", pixels_a_second);
}

void olectl_item_set_lines(struct olectl_item *item, const char *const *lines, size_t count)
{
	screen_set(item, "lines", cJSON_CreateArray());
	for (size_t i = 0; i < count; i++)
		screen_append(item, "lines", cJSON_CreateString(lines[i] ? lines[i] : ""));
}

void olectl_item_append_line(struct olectl_item *item, const char *line)
{
	if (line)
		screen_append(item, "append", cJSON_CreateString(line));
}

void olectl_item_set_name(struct olectl_item *item, const char *icon_name)
{
	set_string(item, "name", icon_name);
}

void olectl_item_set_end(struct olectl_item *item, int x2, int y2)
{
	set_number(item, "x2", x2);
	set_number(item, "y2", y2);
}

void olectl_item_set_radius(struct olectl_item *item, int radius)
{
	set_number(item, "radius", radius);
}

void olectl_item_set_fill(struct olectl_item *item, bool fill)
{
	set_bool(item, "fill", fill);
}

void olectl_item_set_points(struct olectl_item *item, const struct olectl_point *points,
			    size_t count)
{
	screen_set(item, "points", cJSON_CreateArray());
	for (size_t i = 0; i < count; i++)
		screen_append(item, "points",
			      create_pair("x", cJSON_CreateNumber(points[i].x), "y", points[i].y));
}

void olectl_item_set_data(struct olectl_item *item, const uint8_t *bits, size_t size)
{
	screen_set(item, "data", create_bytes(bits, size));
}

void olectl_item_set_mask(struct olectl_item *item, const uint8_t *bits, size_t size)
{
	screen_set(item, "mask", create_bytes(bits, size));
}

void olectl_item_add_frame(struct olectl_item *item, const uint8_t *bits, size_t size,
			   int duration_ms)
{
	screen_append(item, "frames",
		      create_pair("data", create_bytes(bits, size), "duration_ms", duration_ms));
}

void olectl_item_set_loops(struct olectl_item *item, int loops)
{
	set_number(item, "loops", loops);
}

void olectl_item_set_value(struct olectl_item *item, double value)
{
	set_number(item, "value", value);
}

void olectl_item_set_range(struct olectl_item *item, double min, double max)
{
	set_number(item, "min", min);
	set_number(item, "max", max);
}

void olectl_item_set_source(struct olectl_item *item, const char *live_value)
{
	set_string(item, "source", live_value);
}

void olectl_item_set_values(struct olectl_item *item, const double *values, size_t count)
{
	screen_set(item, "values", cJSON_CreateArray());
	for (size_t i = 0; i < count; i++)
		screen_append(item, "values", cJSON_CreateNumber(values[i]));
}

void olectl_item_set_push(struct olectl_item *item, double value)
{
	set_number(item, "push", value);
}

void olectl_item_set_interval(struct olectl_item *item, int interval_ms)
{
	set_number(item, "interval_ms", interval_ms);
}

void olectl_item_set_json(struct olectl_item *item, const char *field, const char *json)
{
	struct problem why;
	cJSON *value = NULL;
	int result;

	if (!item || !json)
		return;
	/* That would free children which the caller still holds. */
	if (strcmp(field, "items") == 0)
		result = problem_set(&why, EINVAL,
				     "children cannot be replaced: draw the screen anew");
	else
		result = json_parse(json, strlen(json), &value, &why);

	if (result == 0)
		screen_set(item, field, value);
	else
		screen_fail(item->screen, problem_prefix(&why, result, "%s", field), &why);
}
