#include "gfx/frame.h"

#include <assert.h>
#include <string.h>

void frame_init(struct frame *frame, int width, int height)
{
	assert(width <= FRAME_MAX_SIDE && height <= FRAME_MAX_SIDE);
	*frame = (struct frame){ .width = width, .height = height };
}

bool frame_equal(const struct frame *a, const struct frame *b)
{
	return a->width == b->width && a->height == b->height &&
	       memcmp(a->bits, b->bits, frame_size(a)) == 0;
}

void frame_invert(struct frame *frame)
{
	int stride = frame_stride(frame);
	uint8_t last_byte = (uint8_t)(0xff << (8 * stride - frame->width));

	for (int y = 0; y < frame->height; y++)
		for (int at = 0; at < stride; at++)
			frame->bits[y * stride + at] ^= at == stride - 1 ? last_byte : 0xff;
}

void frame_rotate(struct frame *out, const struct frame *in, int degrees)
{
	if (degrees == 0) {
		*out = *in;
		return;
	}
	bool sideways = degrees != 180;
	frame_init(out, sideways ? in->height : in->width, sideways ? in->width : in->height);

	for (int y = 0; y < in->height; y++) {
		for (int x = 0; x < in->width; x++) {
			if (!frame_get(in, x, y))
				continue;
			if (degrees == 90)
				frame_put(out, in->height - 1 - y, x, true);
			else if (degrees == 180)
				frame_put(out, in->width - 1 - x, in->height - 1 - y, true);
			else
				frame_put(out, y, in->width - 1 - x, true);
		}
	}
}
