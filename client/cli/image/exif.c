#include "client/cli/image/exif.h"

#include <string.h>

enum { TIFF_HEADER_BYTES = 8, ENTRY_BYTES = 12, VALUE_OFFSET = 8, ORIENTATION_TAG = 0x0112 };

static uint32_t read_integer(const uint8_t *bytes, int size, bool big_endian)
{
	uint32_t value = 0;

	for (int i = 0; i < size; i++)
		value = value << 8 | bytes[big_endian ? i : size - 1 - i];
	return value;
}

int exif_orientation(const uint8_t *segment, size_t size)
{
	static const char signature[] = { 'E', 'x', 'i', 'f', 0, 0 };

	if (size < sizeof(signature) + TIFF_HEADER_BYTES ||
	    memcmp(segment, signature, sizeof(signature)) != 0)
		return 0;

	const uint8_t *tiff = segment + sizeof(signature);
	size_t tiff_size = size - sizeof(signature);
	bool big_endian = tiff[0] == 'M';
	size_t at = read_integer(tiff + 4, 4, big_endian);
	if (at > tiff_size - 2)
		return 0;

	uint32_t entries = read_integer(tiff + at, 2, big_endian);
	for (at += 2; entries > 0 && tiff_size - at >= ENTRY_BYTES; entries--, at += ENTRY_BYTES) {
		uint32_t value = read_integer(tiff + at + VALUE_OFFSET, 2, big_endian);

		if (read_integer(tiff + at, 2, big_endian) == ORIENTATION_TAG)
			return value <= 8 ? (int)value : 0;
	}
	return 0;
}

int exif_turn_upright(struct picture *picture, int orientation, struct problem *why)
{
	if (orientation <= 1)
		return 0;

	/* What is done to the stored picture: mirrored first, and then transposed. */
	bool mirror_x = orientation == 2 || orientation == 3 || orientation >= 7;
	bool mirror_y =
		orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
	bool transpose = orientation >= 5;
	struct picture upright;
	int result = picture_create(&upright, transpose ? picture->height : picture->width,
				    transpose ? picture->width : picture->height, why);
	if (result < 0)
		return result;

	for (int y = 0; y < picture->height; y++) {
		const struct pixel *row =
			picture_row(picture, mirror_y ? picture->height - 1 - y : y);

		for (int x = 0; x < picture->width; x++)
			picture_row(&upright, transpose ? x : y)[transpose ? y : x] =
				row[mirror_x ? picture->width - 1 - x : x];
	}
	picture_release(picture);
	*picture = upright;
	return 0;
}
