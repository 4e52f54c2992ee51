#include "client/cli/card.h"

#include <stdio.h>

#include "proto/basics.h"

enum { TICK_PITCH = 4, LONG_TICK_PITCH = 16, FRAME_ROOM = 2, RULER_ROOM = 4, FIGURES = 4 };

struct square {
	int x, y, side;
};

static void add_block(struct olectl_item *root, int x, int y, int w, int h)
{
	olectl_item_set_fill(olectl_add_rect(root, x, y, w, h), true);
}

static void add_letter(struct olectl_item *root, struct square at)
{
	int stroke = GREATER(1, at.side / 5), width = at.side * 3 / 4;
	int left = at.x + (at.side - width) / 2;

	add_block(root, left, at.y, stroke, at.side);
	add_block(root, left, at.y, width, stroke);
	add_block(root, left, at.y + (at.side - stroke) / 2, width * 3 / 4, stroke);
}

static void add_arrow(struct olectl_item *root, struct square at)
{
	int reach = (at.side - 1) / 2, middle = at.x + reach, shaft = at.side / 10;

	for (int row = 0; row <= reach; row++)
		add_block(root, middle - row, at.y + row, 2 * row + 1, 1);
	add_block(root, middle - shaft, at.y + reach, 2 * shaft + 1, at.side - reach);
}

/* Rows that are dark stripe it, and rows that are left out flatten it. */
static void add_solid(struct olectl_item *root, struct square at)
{
	add_block(root, at.x, at.y, at.side, at.side);
}

/* Rows in the wrong order make it ragged. */
static void add_diagonal(struct olectl_item *root, struct square at)
{
	olectl_add_line(root, at.x, at.y + at.side - 1, at.x + at.side - 1, at.y);
}

/* In a row, two by two or in a column: whichever makes them largest. */
static void add_figures(struct olectl_item *root, int width, int height)
{
	static void (*const figures[FIGURES])(struct olectl_item *,
					      struct square) = { add_letter, add_arrow, add_solid,
								 add_diagonal };
	int room_x = width - 2 * FRAME_ROOM, room_y = height - FRAME_ROOM - RULER_ROOM;
	int across = FIGURES, cell = 0;

	for (int tried = FIGURES; tried > 0; tried /= 2) {
		int size = LESSER(room_x / tried, room_y * tried / FIGURES);
		if (size > cell) {
			cell = size;
			across = tried;
		}
	}

	int pitch_x = room_x / across, pitch_y = room_y * across / FIGURES;
	int side = cell - GREATER(2, cell / 5);
	for (int i = 0; i < FIGURES && side > 2; i++) {
		struct square at = { FRAME_ROOM + i % across * pitch_x + (pitch_x - side) / 2,
				     FRAME_ROOM + i / across * pitch_y + (pitch_y - side) / 2,
				     side };
		figures[i](root, at);
	}
}

void card_add(struct olectl_item *root, int width, int height)
{
	olectl_add_rect(root, 0, 0, width, height);
	for (int x = TICK_PITCH; x < width - 2; x += TICK_PITCH) {
		int length = x % LONG_TICK_PITCH ? 2 : RULER_ROOM;
		add_block(root, x, height - length, 1, length);
	}
	add_figures(root, width, height);
}

void card_describe(void)
{
	puts("  ┌───────────────────┐  A frame on the very edge of the glass, closed on all\n"
	     "  │  F   ▲   ██   ╱   │  sides, with a tick every 4 pixels at the bottom. In it:\n"
	     "  └─┴─┴─┴─┴─┴─┴─┴─┴─┴─┘  an F, an arrow up, a solid square and a straight line.");
}
