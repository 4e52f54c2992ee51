#include "gfx/icons.h"

#include <math.h>
#include <string.h>

enum { WIDEST_ICON = 13 };

const char *const icons_names[] = { "network",     "wifi",    "signal",  "cpu",  "memory",
				    "temperature", "disk",    "battery", "play", "pause",
				    "stop",        "warning", "clock",   "up",   "down",
				    "check",       "cross",   NULL };

/* In the order of the names. '#' is lit; a digit is lit from that step of the level on. */
/* clang-format off */
static const char pictures[][ICON_HEIGHT][WIDEST_ICON + 1] = {
	{ "..###..",
	  "..###..",
	  "...#...",
	  ".#####.",
	  ".#...#.",
	  "###.###",
	  "###.###" },
	{ "..33333..",
	  ".3.....3.",
	  "3..222..3",
	  "..2...2..",
	  "....1....",
	  "...1#1...",
	  "....#...." },
	{ "......4",
	  "......4",
	  "....3.4",
	  "....3.4",
	  "..2.3.4",
	  "1.2.3.4",
	  "#.#.#.#" },
	{ "..#.#..",
	  ".#####.",
	  "##...##",
	  ".#.#.#.",
	  "##...##",
	  ".#####.",
	  "..#.#.." },
	{ ".........",
	  "#########",
	  "#..#.#..#",
	  "#..#.#..#",
	  "#########",
	  "#.#.#.#.#",
	  "........." },
	{ "..#..",
	  ".#.#.",
	  ".#.#.",
	  ".#.#.",
	  "#...#",
	  "#...#",
	  ".###." },
	{ ".#####.",
	  "#.....#",
	  "#.....#",
	  "#######",
	  "#####.#",
	  "#######",
	  "......." },
	{ "############.",
	  "#..........#.",
	  "#.12345678.##",
	  "#.12345678.##",
	  "#.12345678.##",
	  "#..........#.",
	  "############." },
	{ "##.....",
	  "####...",
	  "######.",
	  "#######",
	  "######.",
	  "####...",
	  "##....." },
	{ ".##.##.",
	  ".##.##.",
	  ".##.##.",
	  ".##.##.",
	  ".##.##.",
	  ".##.##.",
	  ".##.##." },
	{ ".......",
	  ".#####.",
	  ".#####.",
	  ".#####.",
	  ".#####.",
	  ".#####.",
	  "......." },
	{ "....#....",
	  "...###...",
	  "...#.#...",
	  "..##.##..",
	  ".#######.",
	  ".###.###.",
	  "#########" },
	{ "..###..",
	  ".#.#.#.",
	  "#..#..#",
	  "#..##.#",
	  "#.....#",
	  ".#...#.",
	  "..###.." },
	{ "...#...",
	  "..###..",
	  ".#####.",
	  "#######",
	  "..###..",
	  "..###..",
	  "..###.." },
	{ "..###..",
	  "..###..",
	  "..###..",
	  "#######",
	  ".#####.",
	  "..###..",
	  "...#..." },
	{ ".......",
	  "......#",
	  ".....##",
	  "#...##.",
	  "##.##..",
	  ".###...",
	  "..#...." },
	{ "##...##",
	  "###.###",
	  ".#####.",
	  "..###..",
	  ".#####.",
	  "###.###",
	  "##...##" },
};
/* clang-format on */

_Static_assert(COUNT_OF(pictures) == COUNT_OF(icons_names) - 1, "a name for each picture");

static int steps_of(int icon)
{
	int steps = 0;

	for (int y = 0; y < ICON_HEIGHT; y++)
		for (const char *dot = pictures[icon][y]; *dot; dot++)
			steps = GREATER(steps, *dot - '0');
	return steps;
}

bool icons_has_level(int icon)
{
	return steps_of(icon) > 0;
}

struct box icons_fit(int icon, int w, int h)
{
	int width = (int)strlen(pictures[icon][0]);
	int scale = GREATER(1, LESSER(w / width, h / ICON_HEIGHT));

	return (struct box){ .w = width * scale, .h = ICON_HEIGHT * scale };
}

void icons_draw(const struct canvas *canvas, int icon, struct box place, double level)
{
	int scale = place.h / ICON_HEIGHT, step = (int)ceil(level * steps_of(icon));

	for (int y = 0; y < ICON_HEIGHT; y++) {
		for (int x = 0; pictures[icon][y][x]; x++) {
			char dot = pictures[icon][y][x];
			if (dot == '#' || (dot != '.' && dot - '0' <= step))
				canvas_fill(canvas,
					    (struct box){ place.x + x * scale, place.y + y * scale,
							  scale, scale });
		}
	}
}
