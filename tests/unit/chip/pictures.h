/* Seeded sequences of pictures, each a change of the last that a planner could get wrong. */
#pragma once

#include "gfx/frame.h"

struct dice {
	uint64_t state;
};

/* From 0 to `sides` - 1. */
static inline int roll(struct dice *dice, int sides)
{
	dice->state = dice->state * 6364136223846793005U + 1442695040888963407U;
	return (int)((dice->state >> 33) % (uint64_t)sides);
}

static inline void scribble(struct frame *picture, struct box box, struct dice *dice)
{
	for (int y = box.y; y < LESSER(box.y + box.h, picture->height); y++)
		for (int x = box.x; x < LESSER(box.x + box.w, picture->width); x++)
			frame_put(picture, x, y, roll(dice, 2));
}

static inline void scribble_somewhere(struct frame *picture, int most_side, struct dice *dice)
{
	struct box box;

	box.x = roll(dice, picture->width);
	box.y = roll(dice, picture->height);
	box.w = 1 + roll(dice, most_side);
	box.h = 1 + roll(dice, most_side);
	scribble(picture, box, dice);
}

/* What comes in at the edge is new. */
static inline void slide(struct frame *picture, int right, int down, struct dice *dice)
{
	const struct frame old = *picture;

	for (int y = 0; y < old.height; y++) {
		for (int x = 0; x < old.width; x++) {
			int from_x = x - right, from_y = y - down;
			bool is_old = from_x >= 0 && from_x < old.width && from_y >= 0 &&
				      from_y < old.height;
			frame_put(picture, x, y,
				  is_old ? frame_get(&old, from_x, from_y) : roll(dice, 2));
		}
	}
}

/* Evenly spaced changes make the most patches, at gaps on both sides of every threshold. */
static inline void flip_lattice(struct frame *picture, struct dice *dice)
{
	int across = 1 + roll(dice, 12), down = 1 + roll(dice, 16), slant = roll(dice, 3);

	for (int y = 0; y < picture->height; y += down)
		for (int x = y * slant % across; x < picture->width; x += across)
			frame_put(picture, x, y, !frame_get(picture, x, y));
}

enum change {
	CHANGE_NOTHING,
	CHANGE_PIXELS,
	CHANGE_BOXES,
	CHANGE_ONE_PLACE,
	CHANGE_LATTICE,
	CHANGE_SCROLL,
	CHANGE_SIDEWAYS,
	CHANGE_ALL,
	CHANGE_TO_DARK,
	CHANGE_COUNT,
};

static inline void change_picture(struct frame *picture, enum change change, struct dice *dice)
{
	int width = picture->width, height = picture->height;

	if (change == CHANGE_PIXELS || change == CHANGE_BOXES)
		for (int left = 1 + roll(dice, change == CHANGE_PIXELS ? 30 : 4); left > 0; left--)
			scribble_somewhere(picture, change == CHANGE_PIXELS ? 1 : 40, dice);
	else if (change == CHANGE_ONE_PLACE)
		scribble(picture, (struct box){ width * 3 / 4, height / 3, 40, 10 }, dice);
	else if (change == CHANGE_LATTICE)
		flip_lattice(picture, dice);
	else if (change == CHANGE_SCROLL)
		slide(picture, 0, roll(dice, 25) - 12, dice);
	else if (change == CHANGE_SIDEWAYS)
		slide(picture, roll(dice, 25) - 12, 0, dice);
	else if (change == CHANGE_ALL)
		scribble(picture, (struct box){ 0, 0, width, height }, dice);
	else if (change == CHANGE_TO_DARK)
		frame_init(picture, width, height);
}
