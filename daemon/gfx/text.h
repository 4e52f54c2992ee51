/* UTF-8 text in a box. Glyphs can overlap, so for INK_INVERT draw on a spare frame first. */
#pragma once

#include "gfx/fonts.h"

struct text_style {
	struct fonts *fonts;
	struct typeface *typeface; /* NULL for the default */
	/*
	 * The line height. 0 takes the largest that fits, with whole words if any size allows it,
	 * and then places the ink and not the lines.
	 */
	int size;
	enum align align, valign;
	bool wrap, ellipsis;
};

/* How far a marquee has come. Start it as zeros, and again when its text changes. */
struct marquee {
	size_t offset; /* of the first letter that shows */
	int pixels;    /* of that letter, or of the gap at the end, that have gone by */
};

void text_draw(const struct canvas *canvas, const struct text_style *style, struct box box,
	       const char *text);

/* Centred, in the largest size of the default font that fits. -ENOPKG if that is missing. */
int text_draw_fitted(struct frame *frame, struct fonts *fonts, struct box box, const char *text);

/* The size of text in a style that has a size, as lines no wider than `width` if it wraps. */
void text_measure(const struct text_style *style, const char *text, int width, int *w, int *h);

/* One line, moved on by `step` pixels if it is too long for the box. Returns whether it is. */
bool text_draw_marquee(const struct canvas *canvas, const struct text_style *style, struct box box,
		       const char *text, struct marquee *marquee, int step);

/* The end of `entries` (oldest first), as a terminal would show it. The style has a size. */
void text_draw_log(const struct canvas *canvas, const struct text_style *style, struct box box,
		   const char *const *entries, size_t count);
