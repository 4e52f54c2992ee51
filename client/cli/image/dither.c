#include "client/cli/image/dither.h"

#include <stdlib.h>
#include <string.h>

/* Closer than this to black or white is JPEG's noise, and would show as stray dots. */
enum { NOISE = 8 };

static int level_at(const struct picture *picture, int x, int y)
{
	int grey = picture_row(picture, y)[x].grey;

	if (grey <= NOISE)
		return 0;
	return grey >= 255 - NOISE ? 255 : grey;
}

static void light(const struct picture *picture, uint8_t *bits, int x, int y)
{
	bits[dither_size(picture->width, y) + x / 8] |= (uint8_t)(0x80 >> x % 8);
}

/* The 8x8 Bayer matrix is the bits of x ^ y and y, interleaved and reversed. */
static int ordered_threshold(int x, int y)
{
	int rank = 0;

	for (int bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
	return 4 * rank + 2;
}

static void compare(const struct picture *picture, bool ordered, int threshold, uint8_t *bits)
{
	for (int y = 0; y < picture->height; y++) {
		for (int x = 0; x < picture->width; x++) {
			if (ordered ? level_at(picture, x, y) >= ordered_threshold(x, y)
				    : picture_row(picture, y)[x].grey >= threshold)
				light(picture, bits, x, y);
		}
	}
}

/* Floyd and Steinberg's weights, in sixteenths. Rows alternate direction, which avoids streaks. */
static void diffuse_row(const struct picture *picture, int y, int *errors, int *below,
			uint8_t *bits)
{
	int step = y % 2 == 0 ? 1 : -1;

	for (int x = step > 0 ? 0 : picture->width - 1; x >= 0 && x < picture->width; x += step) {
		int level = level_at(picture, x, y);
		int wanted = level == 0 || level == 255 ? level : level + errors[x] / 16;
		int error = wanted >= DITHER_MIDDLE ? wanted - 255 : wanted;

		if (wanted >= DITHER_MIDDLE)
			light(picture, bits, x, y);
		errors[x + step] += 7 * error;
		below[x - step] += 3 * error;
		below[x] += 5 * error;
		below[x + step] += error;
	}
}

static bool diffuse(const struct picture *picture, uint8_t *bits)
{
	size_t row_size = (size_t)picture->width + 2;
	int *rows = calloc(2 * row_size, sizeof(*rows));

	if (!rows)
		return false;
	for (int y = 0; y < picture->height; y++) {
		int *errors = rows + y % 2 * row_size, *below = rows + (y + 1) % 2 * row_size;

		memset(below, 0, row_size * sizeof(*rows));
		diffuse_row(picture, y, errors + 1, below + 1, bits);
	}
	free(rows);
	return true;
}

uint8_t *dither_picture(const struct picture *picture, enum dither_method method, int threshold)
{
	uint8_t *bits = calloc(dither_size(picture->width, picture->height), 1);

	if (!bits)
		return NULL;
	if (method == DITHER_ORDERED || method == DITHER_NONE) {
		compare(picture, method == DITHER_ORDERED, threshold, bits);
	} else if (!diffuse(picture, bits)) {
		free(bits);
		return NULL;
	}
	return bits;
}
