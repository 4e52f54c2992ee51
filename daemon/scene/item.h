/* One item: its fields as the protocol names them, and what drawing it has to remember. */
#pragma once

#include "gfx/text.h"
#include "scene/blob.h"
#include "scene/live.h"

enum item_type {
	ITEM_TEXT,
	ITEM_PIXEL,
	ITEM_LINE,
	ITEM_RECT,
	ITEM_CIRCLE,
	ITEM_POLYGON,
	ITEM_BITMAP,
	ITEM_ANIMATION,
	ITEM_BAR,
	ITEM_GAUGE,
	ITEM_GRAPH,
	ITEM_LOG,
	ITEM_QR,
	ITEM_ICON,
	ITEM_ROW,
	ITEM_COLUMN,
};

/* In the order in which they are applied, so `push` follows `values`. */
enum item_field {
	FIELD_TYPE,
	FIELD_ID,
	FIELD_X,
	FIELD_Y,
	FIELD_W,
	FIELD_H,
	FIELD_INK,
	FIELD_HIDDEN,
	FIELD_GROW,
	FIELD_TEXT,
	FIELD_TEMPLATE,
	FIELD_FONT,
	FIELD_SIZE,
	FIELD_ALIGN,
	FIELD_VALIGN,
	FIELD_WRAP,
	FIELD_ELLIPSIS,
	FIELD_MARQUEE,
	FIELD_X2,
	FIELD_Y2,
	FIELD_RADIUS,
	FIELD_FILL,
	FIELD_POINTS,
	FIELD_DATA,
	FIELD_MASK,
	FIELD_FRAMES,
	FIELD_LOOPS,
	FIELD_VALUE,
	FIELD_MIN,
	FIELD_MAX,
	FIELD_SOURCE,
	FIELD_VALUES,
	FIELD_PUSH,
	FIELD_INTERVAL_MS,
	FIELD_LINES,
	FIELD_APPEND,
	FIELD_NAME,
	FIELD_ITEMS,
	FIELD_GAP,
	FIELD_PADDING,
	FIELD_COUNT,
};

#define FIELD_BIT(field) ((uint64_t)1 << (field))

struct item {
	uint64_t given;                     /* a FIELD_BIT for each field that it has */
	int type, ink, align, valign, name; /* places in their lists of words */
	int x, y, w, h, grow, size, marquee, x2, y2, radius, loops, interval_ms, gap, padding;
	bool hidden, wrap, ellipsis, fill;
	double value, min, max;
	struct blob *id, *text, *template, *font, *source, *data, *mask;
	struct blob *points, *frames, *values, *lines; /* see lists.h */
	struct item *children;
	int child_count;

	bool checked;
	struct typeface *typeface;
	struct live_name live_source;
	struct blob *code; /* see qr.h */
	bool running;      /* since `since`: a marquee, an animation or a graph's sampling */
	nsec_t since;
	struct marquee scrolled;
};

static inline bool item_has(const struct item *item, enum item_field field)
{
	return item->given & FIELD_BIT(field);
}

/* Of a bar, gauge or icon. */
static inline double item_max(const struct item *item)
{
	return item_has(item, FIELD_MAX) ? item->max : 100;
}

/* The copy shares the blobs. False without memory; release the copy either way. */
bool item_copy(struct item *copy, const struct item *item);

/* Frees what the item holds, but not the struct. */
void item_release(struct item *item);
void item_release_children(struct item *item);

/*
 * The memory that it keeps, or may come to keep by being drawn, without its children. Text counts
 * as it is stored, which for control characters is six times as much.
 */
size_t item_bytes(const struct item *item);
