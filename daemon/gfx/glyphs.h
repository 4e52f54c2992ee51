/* Glyphs in memory, packed. Neighbours with the same metrics share one record. */
#pragma once

#include "gfx/canvas.h"

enum { GLYPHS_MAX_HEIGHT = 256 }; /* of a line */

struct glyph {
	struct bitmap bitmap;
	int left, top; /* of the bitmap: right of the pen, and above the baseline */
	int advance;
};

/* Start it as zeros. */
struct glyphs {
	struct glyph_run *runs;
	uint8_t *bits;
	size_t run_count, run_room, bits_used, bits_room;
};

/* Copies a glyph whose rows are `pitch` bytes apart. Quickest with rising keys. False: no memory.
 */
bool glyphs_add(struct glyphs *glyphs, uint32_t key, const struct glyph *glyph, int pitch);

/* The bits last until the next change. */
bool glyphs_find(const struct glyphs *glyphs, uint32_t key, struct glyph *glyph);

size_t glyphs_bytes(const struct glyphs *glyphs);
void glyphs_clear(struct glyphs *glyphs);
