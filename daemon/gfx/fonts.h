/* The fonts installed on this machine, each opened when it is first needed. One thread only. */
#pragma once

#include "gfx/glyphs.h"
#include "proto/problem.h"

struct fonts;

/* A font by name. It lasts as long as the fonts do. NULL is the default, misc-fixed. */
struct typeface;

/* A typeface in one size. */
struct font {
	struct fonts *fonts;
	struct typeface *typeface; /* NULL if none is installed */
	int strike, scale;         /* the height in the file, and how often it is enlarged */
	int height, ascent;        /* of a line */
	int cell; /* the advance of all of Latin-1 if known without the file, else 0 */
};

/* A glyph as a font draws it. Its bits last until the next call. */
struct scaled_glyph {
	struct glyph glyph;
	int scale;
	bool borrowed; /* from Unifont, so perhaps taller than the line */
};

/* Looks in the usual font folders, or in $OLEDD_FONT_PATH (folders, with colons) if it is set. */
struct fonts *fonts_create(void);
void fonts_destroy(struct fonts *fonts);

/* A NULL name and "fixed" give the default. -ENOPKG if it is not installed or cannot be used. */
int fonts_find(struct fonts *fonts, const char *name, struct typeface **typeface,
	       struct problem *why);

/* The size with the tallest line up to `height`, or else the smallest. */
struct font fonts_pick(struct fonts *fonts, struct typeface *typeface, int height);

/* From the font itself, or else from Unifont, or else a box. */
struct scaled_glyph fonts_glyph(const struct font *font, uint32_t character);
bool fonts_has_own_glyph(const struct font *font, uint32_t character);

/*
 * One frame may spend only so much on opening named fonts and making outline glyphs; after that it
 * gets boxes. If it ran short, draw it again later: what was made has been kept.
 */
void fonts_begin_frame(struct fonts *fonts);
bool fonts_ran_short(const struct fonts *fonts);
