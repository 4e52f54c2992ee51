/* One whole picture, small enough to pass by value between threads. */
#pragma once

#include "proto/basics.h"

enum { FRAME_MAX_SIDE = 136, FRAME_MAX_BYTES = FRAME_MAX_SIDE / 8 * FRAME_MAX_SIDE };

/* As on the socket: rows padded to whole bytes with 0, leftmost pixel in the top bit, 1 lit. */
struct frame {
	int width, height;
	uint8_t bits[FRAME_MAX_BYTES];
};

struct box {
	int x, y, w, h;
};

static inline int frame_stride(const struct frame *frame)
{
	return (frame->width + 7) / 8;
}

static inline size_t frame_size(const struct frame *frame)
{
	return (size_t)frame_stride(frame) * frame->height;
}

/* These two do not clip. */
static inline bool frame_get(const struct frame *frame, int x, int y)
{
	return frame->bits[y * frame_stride(frame) + x / 8] & 0x80 >> x % 8;
}

static inline void frame_put(struct frame *frame, int x, int y, bool lit)
{
	uint8_t *byte = &frame->bits[y * frame_stride(frame) + x / 8];
	int mask = 0x80 >> x % 8;
	*byte = (uint8_t)(lit ? *byte | mask : *byte & ~mask);
}

/* All dark. */
void frame_init(struct frame *frame, int width, int height);
bool frame_equal(const struct frame *a, const struct frame *b);
void frame_invert(struct frame *frame);

/* Clockwise, by 0, 90, 180 or 270. `out` is another frame than `in`. */
void frame_rotate(struct frame *out, const struct frame *in, int degrees);
