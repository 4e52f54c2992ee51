#include "scene/render.h"

#include "gfx/icons.h"
#include "proto/quota.h"
#include "scene/paint.h"

enum { NO_LENGTH = -1 };

/* A row's or a column's own direction is "along", and the other "across". */
struct track {
	bool is_row;
	int along, across;
};

static void render_item(struct painter *painter, const struct canvas *canvas, struct item *item,
			struct box room);

static int given_length(const struct item *item, bool width)
{
	if (!item_has(item, width ? FIELD_W : FIELD_H))
		return NO_LENGTH;
	return width ? item->w : item->h;
}

static int text_length(struct painter *painter, const struct item *item, struct track track)
{
	struct text_style style = paint_style_of(painter, item);
	int w, h;

	if (!item->size || (item->marquee && track.is_row))
		return NO_LENGTH;
	text_measure(&style, item->marquee ? "" : paint_words_of(painter, item),
		     track.is_row ? CANVAS_REACH : track.across, &w, &h);
	return track.is_row ? w : h;
}

/* What its content needs along the track, if that does not depend on the room it gets. */
static int own_length(struct painter *painter, const struct item *item, struct track track)
{
	int length = given_length(item, track.is_row), across = given_length(item, !track.is_row);

	if (length != NO_LENGTH || item->grow)
		return length;
	if (across != NO_LENGTH)
		track.across = across;

	switch (item->type) {
	case ITEM_TEXT:
		return text_length(painter, item, track);
	case ITEM_ICON:
		return track.is_row ? icons_fit(item->name, track.along, track.across).w
				    : icons_fit(item->name, track.across, track.along).h;
	case ITEM_QR:
	case ITEM_GAUGE:
		return LESSER(track.across, track.along);
	default:
		return NO_LENGTH;
	}
}

/* Fills in each child's length, and returns the room that none of them takes. */
static int64_t share_out(struct painter *painter, const struct item *group, struct track track,
			 int lengths[])
{
	int64_t left = (int64_t)track.along + group->gap, shares = 0;

	for (int i = 0; i < group->child_count; i++) {
		const struct item *child = &group->children[i];
		lengths[i] = child->hidden ? 0 : own_length(painter, child, track);
		if (!child->hidden)
			left -= GREATER(0, lengths[i]) + group->gap;
		if (lengths[i] == NO_LENGTH)
			shares += GREATER(1, child->grow);
	}
	left = GREATER(0, left);
	for (int i = 0; i < group->child_count && shares > 0; i++) {
		int share = GREATER(1, group->children[i].grow);
		if (lengths[i] != NO_LENGTH)
			continue;
		lengths[i] = (int)((left * share + shares / 2) / shares);
		left -= lengths[i];
		shares -= share;
	}
	return left;
}

static struct box cell_of(const struct item *group, const struct item *child, struct box inner,
			  int64_t start, int length)
{
	bool is_row = group->type == ITEM_ROW;
	int across = given_length(child, !is_row);

	if (across == NO_LENGTH)
		across = is_row ? inner.h : inner.w;
	if (is_row) {
		inner.x = canvas_within_reach(inner.x + start);
		return box_place(inner, length, across, ALIGN_START, group->valign);
	}
	inner.y = canvas_within_reach(inner.y + start);
	return box_place(inner, across, length, group->align, ALIGN_START);
}

static void render_group(struct painter *painter, const struct canvas *canvas, struct item *group,
			 struct box box)
{
	struct box inner = box_inset(box, group->padding);
	struct canvas inside = canvas_clipped(canvas, inner);
	bool is_row = group->type == ITEM_ROW;
	struct track track = { is_row, is_row ? inner.w : inner.h, is_row ? inner.h : inner.w };
	int lengths[LIMIT_ITEMS];

	if (box_is_empty(inside.clip))
		return;

	int spare = (int)LESSER(share_out(painter, group, track, lengths), track.along);
	int64_t start = align_offset(is_row ? group->align : group->valign, spare, 0);

	for (int i = 0; i < group->child_count; i++) {
		struct item *child = &group->children[i];
		if (child->hidden)
			continue;

		if (!item_has(child, FIELD_ALIGN))
			child->align = group->align;
		if (!item_has(child, FIELD_VALIGN))
			child->valign = group->valign;

		struct box cell = cell_of(group, child, inner, start, lengths[i]);
		struct canvas in_cell = canvas_clipped(&inside, cell);
		render_item(painter, &in_cell, child, cell);
		start += lengths[i] + group->gap;
	}
}

static void render_item(struct painter *painter, const struct canvas *canvas, struct item *item,
			struct box room)
{
	struct canvas inked = *canvas;

	if (item->hidden)
		return;
	if (item_has(item, FIELD_INK))
		inked.ink = item->ink;
	if (item->type == ITEM_ROW || item->type == ITEM_COLUMN)
		render_group(painter, &inked, item, paint_box_of(item, room));
	else
		paint_item(painter, &inked, item, room);
}

nsec_t render_screen(struct item *root, const struct scene_context *context, struct frame *frame)
{
	struct painter painter = { .context = context,
				   .moment = { context->now, context->wall, NEVER } };

	frame_init(frame, context->width, context->height);
	struct canvas canvas = canvas_of(frame);

	fonts_begin_frame(context->fonts);
	for (int i = 0; i < root->child_count; i++)
		render_item(&painter, &canvas, &root->children[i], canvas.clip);
	return painter.moment.next;
}
