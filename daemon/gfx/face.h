/*
 * One font file, read through FreeType.
 *
 * A bitmap font of one size is copied and closed, first its Latin letters and then, if another is
 * needed, all of it: in a gzipped file, every step back would unpack it again from the start. Any
 * other font stays open, and its glyphs are kept as they are made.
 */
#pragma once

#include "gfx/glyphs.h"

struct face;

/* One size of a face. */
struct strike {
	int index; /* below 1024 */
	int height, ascent;
};

/* Reads nothing yet. */
struct face *face_create(const char *path);
void face_destroy(struct face *face);

/*
 * `effort` goes down by the work done, in about microseconds on a PC. Fails with -ENOMEM, -E2BIG,
 * or -EINVAL for what is not a Unicode font.
 */
int face_load(struct face *face, uint32_t character, int *effort);
bool face_is_loaded(const struct face *face, uint32_t character);
void face_unload(struct face *face);

/* The memory that it holds; 0 unless it is loaded. */
size_t face_bytes(const struct face *face);

/* These two need a face that has been loaded once. */
bool face_is_scalable(const struct face *face);
/* The tallest up to `height`, or else the smallest. */
struct strike face_strike(const struct face *face, int height);

/*
 * Needs a face loaded for it. Returns 0, -ENOENT, or -EAGAIN if the glyph has to be made and no
 * effort is left. The bits last until the next call.
 */
int face_glyph(struct face *face, int height, uint32_t character, struct glyph *glyph, int *effort);
