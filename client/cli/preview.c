#include "client/cli/preview.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "proto/utf8.h"

enum { FRAME_COLUMNS = 2, FRAME_AND_SPARE_ROWS = 4, BRAILLE_BLANK = 0x2800 };

static struct preview_grid grid_of(int width, int height, int cell_width)
{
	int cell_height = 2 * cell_width;

	return (struct preview_grid){ cell_width, cell_height,
				      (width + cell_width - 1) / cell_width,
				      (height + cell_height - 1) / cell_height };
}

struct preview_grid preview_fit(int width, int height, bool in_place)
{
	struct preview_grid grid = grid_of(width, height, 1);
	struct winsize terminal;

	/* A serial console does not know its size, and says 0. */
	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &terminal) < 0 || !terminal.ws_col || !terminal.ws_row)
		return grid;

	int columns = GREATER(1, terminal.ws_col - FRAME_COLUMNS);
	int rows = GREATER(1, terminal.ws_row - FRAME_AND_SPARE_ROWS);
	if (grid.columns > columns || (in_place && grid.rows > rows))
		grid = grid_of(width, height, 2);
	grid.columns = LESSER(grid.columns, columns);
	if (in_place)
		grid.rows = LESSER(grid.rows, rows);
	return grid;
}

void preview_edge(const struct preview_grid *grid, bool top)
{
	fputs(top ? "┌" : "└", stdout);
	for (int column = 0; column < grid->columns; column++)
		fputs("─", stdout);
	puts(top ? "┐" : "┘");
}

bool preview_is_lit(const struct olectl_picture *picture, int x, int y)
{
	return x < picture->width && y < picture->height &&
	       (picture->bits[y * picture->stride + x / 8] & (0x80 >> x % 8));
}

static void print_half_blocks(const struct olectl_picture *picture, int x, int y)
{
	static const char *const blocks[2][2] = { { " ", "▄" }, { "▀", "█" } };

	fputs(blocks[preview_is_lit(picture, x, y)][preview_is_lit(picture, x, y + 1)], stdout);
}

static void print_dots(const struct olectl_picture *picture, int x, int y)
{
	static const uint8_t dots[4][2] = { { 1, 8 }, { 2, 16 }, { 4, 32 }, { 64, 128 } };
	uint32_t character = BRAILLE_BLANK;
	char bytes[4];

	for (int down = 0; down < 4; down++) {
		for (int across = 0; across < 2; across++) {
			if (preview_is_lit(picture, x + across, y + down))
				character |= dots[down][across];
		}
	}
	/* Some fonts draw the blank pattern as eight rings. */
	fwrite(bytes, 1, utf8_encode(character == BRAILLE_BLANK ? ' ' : character, bytes), stdout);
}

void preview_picture(const struct preview_grid *grid, const struct olectl_picture *picture)
{
	preview_edge(grid, true);
	for (int row = 0; row < grid->rows; row++) {
		fputs("│", stdout);
		for (int column = 0; column < grid->columns; column++) {
			int x = column * grid->cell_width, y = row * grid->cell_height;

			if (grid->cell_width == 1)
				print_half_blocks(picture, x, y);
			else
				print_dots(picture, x, y);
		}
		puts("│");
	}
	preview_edge(grid, false);
}
