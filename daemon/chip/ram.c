#include "chip/ram.h"

#include <endian.h>
#include <string.h>

/* May read past the row's end, though never the frame's: the caller masks that off. */
static uint64_t load_strip(const struct frame *picture, int strip, int y)
{
	uint64_t bits;

	memcpy(&bits, &picture->bits[y * frame_stride(picture) + 8 * strip], sizeof(bits));
	return be64toh(bits);
}

void ram_want(struct wanted *wanted, const struct frame *picture, int ram_height)
{
	wanted->strips = (picture->width + 63) / 64;
	wanted->ram_height = ram_height;
	for (int y = 0; y < ram_height; y++)
		wanted->visible[y] = y < picture->height ? UINT64_MAX : 0;
	memcpy(&wanted->visible[ram_height], wanted->visible, 8 * sizeof(uint64_t));

	for (int strip = 0; strip < wanted->strips; strip++) {
		uint64_t columns = UINT64_MAX << GREATER(0, 64 * (strip + 1) - picture->width);
		uint64_t *rows = wanted->rows[strip];

		wanted->columns[strip] = columns;
		for (int y = 0; y < ram_height; y++)
			rows[y] = y < picture->height ? load_strip(picture, strip, y) & columns : 0;
		memcpy(&rows[ram_height], rows, 8 * sizeof(uint64_t));
	}
}

void ram_find_changes(const struct ram *ram, const struct wanted *wanted, int start_line,
		      struct changes *changes)
{
	*changes = (struct changes){ 0 };
	for (int page = 0; page < wanted->ram_height / 8; page++)
		for (int strip = 0; strip < wanted->strips; strip++)
			changes->pages[page].strips[strip] =
				ram_differences(ram, wanted, start_line, strip, page);
}

void ram_store(struct ram *ram, const struct wanted *wanted, int start_line)
{
	for (int y = 0; y < wanted->ram_height && wanted->visible[y]; y++) {
		int row = (y + start_line) & (wanted->ram_height - 1);

		for (int strip = 0; strip < wanted->strips; strip++)
			ram->rows[strip][row] = wanted->rows[strip][y];
		ram->unknown_pages &= ~(1U << row / 8);
	}
}

/* Mirrors eight bytes, as a square of bits, in its diagonal: by swapping ever larger corners. */
static uint64_t transpose(uint64_t square)
{
	static const uint64_t corners[] = { 0x00aa00aa00aa00aa, 0x0000cccc0000cccc,
					    0x00000000f0f0f0f0 };

	for (int step = 0; step < 3; step++) {
		int distance = 7 << step;
		uint64_t differences = (square ^ square >> distance) & corners[step];
		square ^= differences ^ differences << distance;
	}
	return square;
}

/* The page's bytes for the eight columns from `left`, the leftmost in the top byte. */
static uint64_t read_square(const struct ram *ram, int page, int left)
{
	const uint64_t *rows = &ram->rows[left / 64][8 * page];
	uint64_t square = 0;

	for (int row = 7; row >= 0; row--)
		square = square << 8 | (rows[row] >> (56 - left % 64) & 0xff);
	return transpose(square);
}

void ram_read(const struct ram *ram, int page, struct span columns, uint8_t *bytes)
{
	uint8_t whole[FRAME_MAX_SIDE];

	for (int left = columns.first & ~7; left <= columns.last; left += 8) {
		uint64_t square = htobe64(read_square(ram, page, left));
		memcpy(&whole[left], &square, sizeof(square));
	}
	memcpy(bytes, &whole[columns.first], span_size(columns));
}
