/* Where a picture's lit pixels are, and moving them. */
#pragma once

#include "gfx/frame.h"

struct offset {
	int x, y;
};

/* The dark columns and rows on each side. */
struct margins {
	int left, right, top, bottom;
};

/* Wider than any picture's: where ink_narrow() starts from. */
#define MARGINS_UNBOUND                                                                            \
	((struct margins){ FRAME_MAX_SIDE, FRAME_MAX_SIDE, FRAME_MAX_SIDE, FRAME_MAX_SIDE })

/* Narrows `margins` to those that `picture` leaves dark too. */
void ink_narrow(struct margins *margins, const struct frame *picture);

/* Adds the lit pixels of `from`, moved, to `onto`, which is as large. Crops at the edges. */
void ink_stamp(struct frame *onto, const struct frame *from, struct offset by);

/* Crops at the edges, and leaves dark what it uncovers. */
void ink_move(struct frame *picture, struct offset by);
