#include "care/ink.h"

void ink_narrow(struct margins *margins, const struct frame *picture)
{
	int stride = frame_stride(picture);
	uint8_t columns[FRAME_MAX_SIDE / 8] = { 0 };

	for (int y = 0; y < picture->height; y++) {
		uint8_t row = 0;
		for (int at = 0; at < stride; at++) {
			columns[at] |= picture->bits[y * stride + at];
			row |= picture->bits[y * stride + at];
		}
		if (row) {
			margins->top = LESSER(margins->top, y);
			margins->bottom = LESSER(margins->bottom, picture->height - 1 - y);
		}
	}
	for (int x = 0; x < picture->width; x++) {
		if (columns[x / 8] & 0x80 >> x % 8) {
			margins->left = LESSER(margins->left, x);
			margins->right = LESSER(margins->right, picture->width - 1 - x);
		}
	}
}

/* The eight pixels of a row from `x` on, where all beyond its ends are dark. */
static uint8_t eight_pixels(const uint8_t *row, int stride, int x)
{
	if (x <= -8 || x >= 8 * stride)
		return 0;
	int next = (x + 8) / 8;
	int pair = (next > 0 ? row[next - 1] << 8 : 0) | (next < stride ? row[next] : 0);
	return (uint8_t)(pair >> (8 - (x + 8) % 8));
}

void ink_stamp(struct frame *onto, const struct frame *from, struct offset by)
{
	int stride = frame_stride(from);
	uint8_t last_byte = (uint8_t)(0xff << (8 * stride - from->width));

	for (int y = GREATER(by.y, 0); y < from->height + LESSER(by.y, 0); y++) {
		const uint8_t *source = &from->bits[(y - by.y) * stride];
		uint8_t *target = &onto->bits[y * stride];
		for (int at = 0; at < stride; at++)
			target[at] |= eight_pixels(source, stride, 8 * at - by.x);
		target[stride - 1] &= last_byte;
	}
}

void ink_move(struct frame *picture, struct offset by)
{
	if (by.x == 0 && by.y == 0)
		return;
	struct frame original = *picture;
	frame_init(picture, original.width, original.height);
	ink_stamp(picture, &original, by);
}
