/* Pictures in the terminal, inside a frame. */
#pragma once

#include "client/cli/command.h"

struct preview_grid {
	int cell_width, cell_height; /* pixels to a character */
	int columns, rows;           /* characters inside the frame */
};

/*
 * A character covers 1x2 pixels, or 2x4 where the terminal is too small for that. A picture that
 * is drawn `in_place` cannot scroll, so its height must fit too, with two lines to spare beneath.
 */
struct preview_grid preview_fit(int width, int height, bool in_place);

/* The top or bottom of the frame. */
void preview_edge(const struct preview_grid *grid, bool top);

/* In half blocks, or in Braille dots: every pixel shows in either. */
void preview_picture(const struct preview_grid *grid, const struct olectl_picture *picture);

/* False outside the picture. */
bool preview_is_lit(const struct olectl_picture *picture, int x, int y);
