#include "gfx/glyphs.h"

#include <stdlib.h>
#include <string.h>

struct glyph_run {
	uint32_t first_key, count, offset;
	int16_t w, h, left, top, advance;
};

/* The number of runs that start at or before `key`. */
static size_t runs_up_to(const struct glyphs *glyphs, uint32_t key)
{
	size_t low = 0, high = glyphs->run_count;

	while (low < high) {
		size_t middle = (low + high) / 2;
		if (glyphs->runs[middle].first_key <= key)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool continues(const struct glyph_run *run, const struct glyph_run *next)
{
	return run->first_key + run->count == next->first_key && run->w == next->w &&
	       run->h == next->h && run->left == next->left && run->top == next->top &&
	       run->advance == next->advance &&
	       run->offset + run->count * bitmap_size(run->w, run->h) == next->offset;
}

static bool make_room(struct glyphs *glyphs, size_t size)
{
	if (glyphs->run_count == glyphs->run_room) {
		size_t room = 2 * glyphs->run_room + 64;
		struct glyph_run *runs = reallocarray(glyphs->runs, room, sizeof *runs);
		if (!runs)
			return false;
		glyphs->runs = runs;
		glyphs->run_room = room;
	}
	if (glyphs->bits_used + size >= glyphs->bits_room) {
		size_t room = glyphs->bits_room + glyphs->bits_room / 4 + size + 4096;
		uint8_t *bits = realloc(glyphs->bits, room);
		if (!bits)
			return false;
		glyphs->bits = bits;
		glyphs->bits_room = room;
	}
	return true;
}

bool glyphs_add(struct glyphs *glyphs, uint32_t key, const struct glyph *glyph, int pitch)
{
	const struct bitmap *bitmap = &glyph->bitmap;
	size_t stride = bitmap_size(bitmap->w, 1), at = runs_up_to(glyphs, key);
	struct glyph_run run = {
		.first_key = key,
		.count = 1,
		.offset = (uint32_t)glyphs->bits_used,
		.w = (int16_t)bitmap->w,
		.h = (int16_t)bitmap->h,
		.left = (int16_t)glyph->left,
		.top = (int16_t)glyph->top,
		.advance = (int16_t)glyph->advance,
	};

	if (!make_room(glyphs, stride * bitmap->h))
		return false;
	for (int y = 0; y < bitmap->h && stride > 0; y++, glyphs->bits_used += stride)
		memcpy(glyphs->bits + glyphs->bits_used, bitmap->bits + y * pitch, stride);

	if (at > 0 && continues(&glyphs->runs[at - 1], &run)) {
		glyphs->runs[at - 1].count++;
		return true;
	}
	memmove(&glyphs->runs[at + 1], &glyphs->runs[at], (glyphs->run_count++ - at) * sizeof run);
	glyphs->runs[at] = run;
	return true;
}

bool glyphs_find(const struct glyphs *glyphs, uint32_t key, struct glyph *glyph)
{
	size_t at = runs_up_to(glyphs, key);
	const struct glyph_run *run = at > 0 ? &glyphs->runs[at - 1] : NULL;

	if (!run || key - run->first_key >= run->count)
		return false;

	size_t offset = run->offset + (key - run->first_key) * bitmap_size(run->w, run->h);
	*glyph = (struct glyph){
		{ run->w, run->h, glyphs->bits + offset }, run->left, run->top, run->advance
	};
	return true;
}

size_t glyphs_bytes(const struct glyphs *glyphs)
{
	return glyphs->bits_used + glyphs->run_count * sizeof *glyphs->runs;
}

void glyphs_clear(struct glyphs *glyphs)
{
	free(glyphs->runs);
	free(glyphs->bits);
	*glyphs = (struct glyphs){ 0 };
}
