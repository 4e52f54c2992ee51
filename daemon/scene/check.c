#include "scene/check.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "gfx/icons.h"
#include "proto/quota.h"
#include "scene/lists.h"
#include "scene/path.h"
#include "scene/qr.h"
#include "scene/schema.h"
#include "scene/template.h"

static void count_font(struct tally *tally, const char *name)
{
	for (int i = 0; i < tally->font_count; i++)
		if (strcmp(tally->fonts[i], name) == 0)
			return;
	if (tally->font_count <= SCREEN_MOST_FONTS)
		tally->fonts[tally->font_count++] = name;
}

static void count_children(const struct item *parent, int depth, struct tally *tally)
{
	for (int i = 0; i < parent->child_count; i++) {
		const struct item *item = &parent->children[i];

		tally->items++;
		tally->bytes += item_bytes(item);
		tally->codes += item->type == ITEM_QR;
		tally->points += blob_count(item->points);
		tally->frames += blob_count(item->frames);
		if (item->font)
			count_font(tally, item->font->bytes);
		if (item->type == ITEM_ROW || item->type == ITEM_COLUMN)
			tally->depth = GREATER(tally->depth, depth + 1);
		count_children(item, depth + 1, tally);
	}
}

int check_limits(const struct item *root, size_t max_bytes, struct tally *tally,
		 struct problem *why)
{
	*tally = (struct tally){ .bytes = sizeof *root };
	count_children(root, 0, tally);

	const struct {
		int count, most;
		const char *what;
	} limits[] = {
		{ (int)tally->items, LIMIT_ITEMS, "items" },
		{ tally->depth, SCREEN_MOST_DEPTH, "levels of rows and columns" },
		{ tally->font_count, SCREEN_MOST_FONTS, "named fonts" },
		{ tally->codes, SCREEN_MOST_CODES, "QR codes" },
		{ tally->points, SCREEN_MOST_POINTS, "polygon points" },
		{ tally->frames, SCREEN_MOST_FRAMES, "animation frames" },
	};
	for (size_t i = 0; i < COUNT_OF(limits); i++)
		if (limits[i].count > limits[i].most)
			return problem_in_field(why, E2BIG, "items",
						"a screen has at most %d %s; use fewer",
						limits[i].most, limits[i].what);
	if (tally->bytes > max_bytes)
		return problem_in_field(why, E2BIG, "items",
					"these take %zu bytes to keep, and the limit is %zu now; "
					"draw less, or clear other screens",
					tally->bytes, max_bytes);
	return 0;
}

/* Gives a failure from a layer that knows no fields its field. */
static int blame(int result, const char *item, const char *name, struct problem *why)
{
	if (result >= 0)
		return 0;
	return problem_in_field(why, -result, path_member(item, name).text, "%s", why->message);
}

static int check_required(const struct item *item, const char *field, struct problem *why)
{
	static const struct {
		int type;
		enum item_field field;
	} required[] = {
		{ ITEM_TEXT, FIELD_TEXT },     { ITEM_QR, FIELD_TEXT },
		{ ITEM_LINE, FIELD_X2 },       { ITEM_LINE, FIELD_Y2 },
		{ ITEM_CIRCLE, FIELD_RADIUS }, { ITEM_POLYGON, FIELD_POINTS },
		{ ITEM_BITMAP, FIELD_DATA },   { ITEM_ANIMATION, FIELD_FRAMES },
		{ ITEM_ICON, FIELD_NAME },
	};

	for (size_t i = 0; i < COUNT_OF(required); i++) {
		if (required[i].type != item->type || item_has(item, required[i].field) ||
		    item->template)
			continue;
		return problem_in_field(
			why, EINVAL,
			path_member(field, schema_field_names()[required[i].field]).text,
			"is missing; %s items need it%s", schema_type_names[item->type],
			required[i].field == FIELD_TEXT ? ", or a template" : "");
	}
	return 0;
}

static int check_bits(const struct item *item, size_t size, struct problem *why)
{
	uint64_t expected = ((uint64_t)item->w + 7) / 8 * item->h;

	if (size == expected)
		return 0;
	return problem_set(why, EINVAL,
			   "has %zu bytes, but %dx%d pixels take %llu, with each row padded to "
			   "whole bytes; check w and h",
			   size, item->w, item->h, (unsigned long long)expected);
}

/* The size is written down, so that the picture outlasts a turn of the panel. */
static int check_picture(struct item *item, const char *field, const struct scene_context *context,
			 struct problem *why)
{
	if (!item_has(item, FIELD_W))
		item->w = context->width;
	if (!item_has(item, FIELD_H))
		item->h = context->height;
	item->given |= FIELD_BIT(FIELD_W) | FIELD_BIT(FIELD_H);

	if (item->frames)
		return blame(check_bits(item, lists_frame_size(item->frames), why), field,
			     "frames[0].data", why);

	int result = blame(check_bits(item, item->data->size, why), field, "data", why);
	if (result == 0 && item->mask)
		result = blame(check_bits(item, item->mask->size, why), field, "mask", why);
	return result;
}

static int check_meter(struct item *item, const char *field, struct problem *why)
{
	/* A graph finds its own range. */
	bool has_range = item->type != ITEM_GRAPH ||
			 (item_has(item, FIELD_MIN) && item_has(item, FIELD_MAX));

	if (item->type == ITEM_ICON && (item->source || item_has(item, FIELD_VALUE)) &&
	    !icons_has_level(item->name))
		return problem_in_field(
			why, EINVAL, path_member(field, item->source ? "source" : "value").text,
			"the %s icon shows no level; leave it out", icons_names[item->name]);
	if (has_range && item_max(item) <= item->min)
		return problem_in_field(why, EINVAL, path_member(field, "max").text,
					"must be above min, which is %g", item->min);
	if (!item->source)
		return 0;
	return blame(live_parse_source(item->source->bytes, &item->live_source, why), field,
		     "source", why);
}

static int check_code(struct item *item, const struct scene_context *context, struct problem *why)
{
	int w = item_has(item, FIELD_W) ? item->w : context->width;
	int h = item_has(item, FIELD_H) ? item->h : context->height;

	return qr_encode(&item->code, item->text->bytes, LESSER(w, h), why);
}

static int check_words(struct item *item, const char *field, const struct scene_context *context,
		       struct problem *why)
{
	if (item->template && template_check(item->template->bytes, why) < 0)
		return blame(-EINVAL, field, "template", why);
	if (item->type == ITEM_QR)
		return item->text ? blame(check_code(item, context, why), field, "text", why) : 0;
	if (item->type == ITEM_GAUGE && !item->text && !item->template)
		return 0;

	int result = fonts_find(context->fonts, blob_text(item->font), &item->typeface, why);
	return item->font ? blame(result, field, "font", why) : result;
}

static int check_own_fields(struct item *item, const char *field,
			    const struct scene_context *context, struct problem *why)
{
	int result = check_required(item, field, why);

	if (result < 0)
		return result;
	switch (item->type) {
	case ITEM_BITMAP:
	case ITEM_ANIMATION:
		return check_picture(item, field, context, why);
	case ITEM_TEXT:
	case ITEM_LOG:
	case ITEM_QR:
		return check_words(item, field, context, why);
	case ITEM_GAUGE:
		result = check_words(item, field, context, why);
		return result < 0 ? result : check_meter(item, field, why);
	case ITEM_BAR:
	case ITEM_GRAPH:
	case ITEM_ICON:
		return check_meter(item, field, why);
	default:
		return 0;
	}
}

static bool is_checked(const struct item *item)
{
	for (int i = 0; i < item->child_count; i++)
		if (!is_checked(&item->children[i]))
			return false;
	return item->checked;
}

int check_item(struct item *item, const char *field, struct ids *checked,
	       const struct scene_context *context, struct problem *why)
{
	int result = 0;

	if (!item->checked && item->id && !ids_add(checked, item))
		return problem_in_field(why, EINVAL, path_member(field, "id").text,
					"another item is called \"%s\" too; give each its own id",
					item->id->bytes);
	if (!item->checked && field[0])
		result = check_own_fields(item, field, context, why);
	item->checked = true;

	for (int i = 0; i < item->child_count && result == 0; i++)
		if (!is_checked(&item->children[i]))
			result = check_item(&item->children[i],
					    path_entry(path_member(field, "items").text, i).text,
					    checked, context, why);
	return result;
}
