/* From grey to one bit. Black and white stay exactly as they are, whatever the method. */
#pragma once

#include "client/cli/image/picture.h"

enum dither_method { DITHER_DIFFUSE, DITHER_ORDERED, DITHER_NONE, DITHER_AUTOMATIC };
enum { DITHER_MIDDLE = 128 };

/* The bytes of a bitmap in the protocol's layout. */
static inline size_t dither_size(int width, int height)
{
	return ((size_t)width + 7) / 8 * height;
}

/*
 * Gives such a bitmap for the caller to free, or NULL without memory. Alpha is ignored, and
 * `threshold` matters to DITHER_NONE alone.
 */
uint8_t *dither_picture(const struct picture *picture, enum dither_method method, int threshold);
