#include "scene/schema.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "gfx/icons.h"
#include "proto/fields.h"
#include "proto/quota.h"
#include "scene/lists.h"
#include "scene/path.h"
#include "scene/template.h"

const char *const schema_type_names[] = { "text",    "pixel",  "line",      "rect", "circle",
					  "polygon", "bitmap", "animation", "bar",  "gauge",
					  "graph",   "log",    "qr",        "icon", "row",
					  "column",  NULL };
static const char *const inks[] = { "set", "clear", "invert", NULL };
static const char *const aligns[] = { "left", "center", "right", NULL };
static const char *const valigns[] = { "top", "middle", "bottom", NULL };

enum kind { KIND_INT, KIND_WORD, KIND_BOOL, KIND_NUMBER, KIND_STRING, KIND_LIST, KIND_ITEMS };

struct field {
	const char *name;
	unsigned types; /* those that use it */
	enum kind kind;
	size_t offset;
	int min, max; /* of an int, or of a string's length */
	const char *const *words;
	lists_reader *read;
	lists_writer *write; /* NULL if it only adds to another field */
};

#define OF(type) (1U << ITEM_##type)
#define ANY (~0U)
#define LETTERED (OF(TEXT) | OF(LOG) | OF(GAUGE))
#define WORDED (OF(TEXT) | OF(QR) | OF(GAUGE))
#define METERS (OF(BAR) | OF(GAUGE) | OF(ICON))
#define GROUPS (OF(ROW) | OF(COLUMN))
#define PLACED (LETTERED | OF(QR) | OF(ICON) | OF(BITMAP) | OF(ANIMATION) | GROUPS)

#define MEMBER(member, used_by, of_kind)                                                           \
	.name = #member, .types = (used_by), .kind = KIND_##of_kind,                               \
	.offset = offsetof(struct item, member)
#define ADDS_TO(member, used_by)                                                                   \
	.types = (used_by), .kind = KIND_LIST, .offset = offsetof(struct item, member)
#define COORDINATE .min = -CANVAS_REACH, .max = CANVAS_REACH
#define LIST_OF(what) .read = lists_read_##what, .write = lists_write_##what

enum { MOST_GROW = 1000, FASTEST_MARQUEE = 1000, WIDEST_GAP = 10000 };
enum { SHORTEST_INTERVAL_MS = 100, LONGEST_INTERVAL_MS = 24 * 60 * 60 * 1000 };

static const struct field fields[FIELD_COUNT] = {
	[FIELD_TYPE] = { MEMBER(type, ANY, WORD), .words = schema_type_names },
	[FIELD_ID] = { MEMBER(id, ANY, STRING), .min = 1, .max = LIMIT_NAME_BYTES },
	[FIELD_X] = { MEMBER(x, ANY, INT), COORDINATE },
	[FIELD_Y] = { MEMBER(y, ANY, INT), COORDINATE },
	[FIELD_W] = { MEMBER(w, ANY, INT), .max = CANVAS_REACH },
	[FIELD_H] = { MEMBER(h, ANY, INT), .max = CANVAS_REACH },
	[FIELD_INK] = { MEMBER(ink, ANY, WORD), .words = inks },
	[FIELD_HIDDEN] = { MEMBER(hidden, ANY, BOOL) },
	[FIELD_GROW] = { MEMBER(grow, ANY, INT), .max = MOST_GROW },
	[FIELD_TEXT] = { MEMBER(text, WORDED, STRING), .max = LIMIT_REQUEST_BYTES },
	[FIELD_TEMPLATE] = { MEMBER(template, WORDED, STRING), .max = TEMPLATE_MOST_BYTES },
	[FIELD_FONT] = { MEMBER(font, LETTERED, STRING), .min = 1, .max = LIMIT_NAME_BYTES },
	[FIELD_SIZE] = { MEMBER(size, LETTERED, INT), .max = GLYPHS_MAX_HEIGHT },
	[FIELD_ALIGN] = { MEMBER(align, PLACED, WORD), .words = aligns },
	[FIELD_VALIGN] = { MEMBER(valign, PLACED, WORD), .words = valigns },
	[FIELD_WRAP] = { MEMBER(wrap, OF(TEXT) | OF(LOG), BOOL) },
	[FIELD_ELLIPSIS] = { MEMBER(ellipsis, OF(TEXT), BOOL) },
	[FIELD_MARQUEE] = { MEMBER(marquee, OF(TEXT), INT), .max = FASTEST_MARQUEE },
	[FIELD_X2] = { MEMBER(x2, OF(LINE), INT), COORDINATE },
	[FIELD_Y2] = { MEMBER(y2, OF(LINE), INT), COORDINATE },
	[FIELD_RADIUS] = { MEMBER(radius, OF(RECT) | OF(CIRCLE), INT), .max = CANVAS_REACH },
	[FIELD_FILL] = { MEMBER(fill, OF(RECT) | OF(CIRCLE) | OF(POLYGON) | OF(GRAPH), BOOL) },
	[FIELD_POINTS] = { MEMBER(points, OF(POLYGON), LIST), LIST_OF(points) },
	[FIELD_DATA] = { MEMBER(data, OF(BITMAP), LIST), LIST_OF(bits) },
	[FIELD_MASK] = { MEMBER(mask, OF(BITMAP), LIST), LIST_OF(bits) },
	[FIELD_FRAMES] = { MEMBER(frames, OF(ANIMATION), LIST), LIST_OF(frames) },
	[FIELD_LOOPS] = { MEMBER(loops, OF(ANIMATION), INT), .max = INT32_MAX },
	[FIELD_VALUE] = { MEMBER(value, METERS, NUMBER) },
	[FIELD_MIN] = { MEMBER(min, METERS | OF(GRAPH), NUMBER) },
	[FIELD_MAX] = { MEMBER(max, METERS | OF(GRAPH), NUMBER) },
	[FIELD_SOURCE] = { MEMBER(source, METERS | OF(GRAPH), STRING), .min = 1,
			   .max = LIMIT_NAME_BYTES },
	[FIELD_VALUES] = { MEMBER(values, OF(GRAPH), LIST), LIST_OF(values) },
	[FIELD_PUSH] = { .name = "push", ADDS_TO(values, OF(GRAPH)), .read = lists_read_push },
	[FIELD_INTERVAL_MS] = { MEMBER(interval_ms, OF(GRAPH), INT), .min = SHORTEST_INTERVAL_MS,
				.max = LONGEST_INTERVAL_MS },
	[FIELD_LINES] = { MEMBER(lines, OF(LOG), LIST), LIST_OF(lines) },
	[FIELD_APPEND] = { .name = "append", ADDS_TO(lines, OF(LOG)), .read = lists_read_append },
	[FIELD_NAME] = { MEMBER(name, OF(ICON), WORD), .words = icons_names },
	[FIELD_ITEMS] = { .name = "items", .types = GROUPS, .kind = KIND_ITEMS },
	[FIELD_GAP] = { MEMBER(gap, GROUPS, INT), .max = WIDEST_GAP },
	[FIELD_PADDING] = { MEMBER(padding, GROUPS, INT), .max = WIDEST_GAP },
};

const char *const *schema_field_names(void)
{
	static const char *names[FIELD_COUNT + 1];

	for (int i = 0; i < FIELD_COUNT; i++)
		names[i] = fields[i].name;
	return names;
}

static int read_string(const cJSON *json, const char *path, const struct field *field,
		       struct blob **slot, struct problem *why)
{
	const char *text = "";
	int result = fields_string(json, path, &text, why);
	size_t length = strlen(text);

	if (result < 0)
		return result;
	if (length < (size_t)field->min || length > (size_t)field->max)
		return problem_in_field(why, EINVAL, path, "must have %d to %d bytes, not %zu",
					field->min, field->max, length);
	struct blob *blob = blob_count_escapes(blob_create(text, length));
	return blob_replace(slot, blob) ? 0 : problem_no_memory(why);
}

static int read_field(const cJSON *json, const char *path, const struct field *field,
		      struct item *item, struct problem *why)
{
	void *member = (char *)item + field->offset;
	int64_t number = 0;
	int result;

	switch (field->kind) {
	case KIND_INT:
		result = fields_int(json, path, field->min, field->max, &number, why);
		*(int *)member = (int)number;
		return result;
	case KIND_WORD:
		return fields_word(json, path, field->words, member, why);
	case KIND_BOOL:
		return fields_bool(json, path, member, why);
	case KIND_NUMBER:
		return lists_read_number(json, path, member, why);
	case KIND_STRING:
		return read_string(json, path, field, member, why);
	case KIND_LIST:
		return field->read(json, path, member, why);
	case KIND_ITEMS:
		break;
	}
	return schema_read_items(json, path, item, why);
}

/* Puts each member in its field's place. */
static int sort_members(const cJSON *json, const char *path, const cJSON *members[FIELD_COUNT],
			struct problem *why)
{
	if (!cJSON_IsObject(json))
		return fields_check_known(json, path, schema_field_names(), why);

	for (const cJSON *member = json->child; member; member = member->next) {
		int at = 0;
		while (at < FIELD_COUNT && strcmp(fields[at].name, member->string) != 0)
			at++;
		if (at == FIELD_COUNT)
			return fields_check_known(json, path, schema_field_names(), why);
		members[at] = cJSON_IsNull(member) ? NULL : member;
	}
	return 0;
}

static int read_type(const cJSON *json, const char *path, struct item *item, struct problem *why)
{
	struct path field = path_member(path, "type");
	bool is_new = !item_has(item, FIELD_TYPE);
	int type = item->type;

	if (!json && is_new)
		return problem_in_field(why, EINVAL, field.text,
					"is missing; say what the item is, such as \"text\"");

	int result = fields_word(json, field.text, schema_type_names, &type, why);
	if (result == 0 && !is_new && type != item->type)
		return problem_in_field(why, EINVAL, field.text,
					"cannot change from \"%s\"; draw the screen again instead",
					schema_type_names[item->type]);
	item->type = type;
	item->given |= FIELD_BIT(FIELD_TYPE);
	return result;
}

/* An item has one of the two, so in an Update either displaces the other. */
static int choose_between(enum item_field a, enum item_field b, const cJSON *const members[],
			  const char *path, struct item *item, struct problem *why)
{
	if (members[a] && members[b])
		return problem_in_field(why, EINVAL, path_member(path, fields[b].name).text,
					"cannot go with %s; give one of them", fields[a].name);
	if (!members[a] && !members[b])
		return 0;

	enum item_field other = members[a] ? b : a;
	item->given &= ~FIELD_BIT(other);
	if (fields[other].kind == KIND_STRING) {
		struct blob **slot = (void *)((char *)item + fields[other].offset);
		blob_release(*slot);
		*slot = NULL;
	}
	return 0;
}

/* A player that sends the same title again must not send its marquee back to the start. */
static bool restarts(const cJSON *const members[], const struct item *item)
{
	const char *text = cJSON_GetStringValue(members[FIELD_TEXT]);

	if (text)
		return !item->text || strcmp(text, item->text->bytes) != 0;
	return members[FIELD_TEMPLATE] || members[FIELD_FRAMES] || members[FIELD_LOOPS] ||
	       members[FIELD_INTERVAL_MS];
}

int schema_read_item(const cJSON *json, const char *field, struct item *item, struct problem *why)
{
	const cJSON *members[FIELD_COUNT] = { 0 };
	int result = sort_members(json, field, members, why);

	if (result == 0)
		result = read_type(members[FIELD_TYPE], field, item, why);
	if (result == 0)
		result = choose_between(FIELD_TEXT, FIELD_TEMPLATE, members, field, item, why);
	if (result == 0)
		result = choose_between(FIELD_VALUE, FIELD_SOURCE, members, field, item, why);
	if (restarts(members, item)) {
		item->running = false;
		item->scrolled = (struct marquee){ 0 };
	}
	item->checked = false;

	for (int at = FIELD_TYPE + 1; at < FIELD_COUNT && result == 0; at++) {
		if (!members[at])
			continue;

		struct path path = path_member(field, fields[at].name);
		if (!(fields[at].types & 1U << item->type))
			return problem_in_field(why, EINVAL, path.text,
						"is not a field of %s items; leave it out",
						schema_type_names[item->type]);
		result = read_field(members[at], path.text, &fields[at], item, why);
		item->given |= FIELD_BIT(at);
	}
	return result;
}

int schema_read_items(const cJSON *json, const char *field, struct item *parent,
		      struct problem *why)
{
	if (!cJSON_IsArray(json))
		return problem_in_field(why, EINVAL, field, "must be a list of items, in [ ]");

	int count = cJSON_GetArraySize(json), result = 0;
	if (count > LIMIT_ITEMS)
		return problem_in_field(why, E2BIG, field,
					"a screen has at most %d items; use fewer, or a bitmap",
					LIMIT_ITEMS);
	item_release_children(parent);
	if (count > 0 && !(parent->children = calloc(count, sizeof *parent)))
		return problem_no_memory(why);

	for (const cJSON *entry = json->child; entry && result == 0; entry = entry->next) {
		int index = parent->child_count++;
		result = schema_read_item(entry, path_entry(field, index).text,
					  &parent->children[index], why);
	}
	return result;
}

static cJSON *write_field(const struct field *field, const struct item *item)
{
	const void *member = (const char *)item + field->offset;

	switch (field->kind) {
	case KIND_INT:
		return cJSON_CreateNumber(*(const int *)member);
	case KIND_WORD:
		return cJSON_CreateString(field->words[*(const int *)member]);
	case KIND_BOOL:
		return cJSON_CreateBool(*(const bool *)member);
	case KIND_NUMBER:
		return cJSON_CreateNumber(*(const double *)member);
	case KIND_STRING:
		return cJSON_CreateString(blob_text(*(struct blob *const *)member));
	case KIND_LIST:
		return field->write(*(struct blob *const *)member);
	case KIND_ITEMS:
		break;
	}
	return schema_write_items(item);
}

/* A history counts even if it came only from `push`, `append` or a source. */
static bool is_stored(const struct item *item, enum item_field at)
{
	const void *member = (const char *)item + fields[at].offset;

	if (fields[at].kind == KIND_LIST)
		return fields[at].write && *(struct blob *const *)member;
	return item_has(item, at);
}

/* As text, since a tree of every item at once would take ten times the memory. */
static cJSON *write_item(const struct item *item)
{
	cJSON *object = cJSON_CreateObject();
	bool whole = object != NULL;

	for (int at = 0; at < FIELD_COUNT && whole; at++)
		if (is_stored(item, at))
			whole = cJSON_AddItemToObjectCS(object, fields[at].name,
							write_field(&fields[at], item));

	char *text = whole ? cJSON_PrintUnformatted(object) : NULL;
	cJSON_Delete(object);

	cJSON *raw = text ? cJSON_CreateRaw(text) : NULL;
	free(text);
	return raw;
}

cJSON *schema_write_items(const struct item *parent)
{
	cJSON *array = cJSON_CreateArray();

	for (int i = 0; array && i < parent->child_count; i++)
		array = lists_with_entry(array, write_item(&parent->children[i]));
	return array;
}
