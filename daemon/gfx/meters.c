#include "gfx/meters.h"

#include <math.h>

#include "gfx/shapes.h"

enum { THINNEST_FRAMED_BAR = 3, THINNEST_SPACED_BAR = 6 };

double meters_level(double value, double min, double max)
{
	/* Halved, so that the widest range does not overflow. */
	double level = (value / 2 - min / 2) / (max / 2 - min / 2);
	return level > 0 ? LESSER(level, 1) : 0;
}

/* Only 0 is empty and only 1 is full. */
static int share_of(int length, double level)
{
	int share = (int)(length * level + 0.5);

	if (level > 0 && level < 1 && length > 1)
		return GREATER(1, LESSER(share, length - 1));
	return share;
}

void meters_bar(const struct canvas *canvas, struct box box, double level)
{
	int thickness = LESSER(box.w, box.h);
	bool upright = box.h > box.w;

	if (thickness >= THINNEST_FRAMED_BAR) {
		bool spaced = thickness >= THINNEST_SPACED_BAR;
		shapes_rect(canvas, box, 1, false);
		box = box_inset(box, spaced ? 2 : 1);
	}
	if (upright)
		box = box_place(box, box.w, share_of(box.h, level), ALIGN_START, ALIGN_END);
	else
		box.w = share_of(box.w, level);
	canvas_fill(canvas, box);
}

/* Whether (x, y) comes before the needle, going clockwise from the bottom. Up is positive. */
static bool is_before(double x, double y, double needle_x, double needle_y)
{
	if ((x < 0) != (needle_x < 0))
		return x < 0;
	return x * needle_y - y * needle_x <= 0;
}

static double squared(double value)
{
	return value * value;
}

struct box meters_gauge(const struct canvas *canvas, struct box square, double level)
{
	struct box area = box_intersect(canvas->clip, square);
	int thickness = GREATER(2, square.w / 8);
	double radius = square.w / 2.0, angle = (1.25 - 1.5 * level) * M_PI;
	double needle_x = cos(angle), needle_y = sin(angle);
	double outer = squared(radius), track = squared(radius - 1);
	double inner = squared(GREATER(0, radius - thickness));

	for (int row = area.y; row < area.y + area.h; row++) {
		double y = square.y + radius - row - 0.5;
		for (int column = area.x; column < area.x + area.w; column++) {
			double x = column + 0.5 - square.x - radius, distance = x * x + y * y;
			if (distance > outer || distance < inner || -y > fabs(x))
				continue;
			if (distance >= track || level >= 1 ||
			    (level > 0 && is_before(x, y, needle_x, needle_y)))
				canvas_pixel(canvas, column, row);
		}
	}

	int hole = GREATER(0, square.w - 2 * thickness);
	return box_place(square, hole - hole / 6, hole / 2, ALIGN_CENTER, ALIGN_CENTER);
}

/* The row of the curve in a column of the box, or -1 if the history does not reach back so far. */
static int row_at(const struct graph *graph, struct box box, int column)
{
	int last = (int)graph->count - 1;
	double at = last - (box.w - 1 - column);

	if (graph->stretch && last >= 0 && last < box.w - 1)
		at = (double)column * last / (box.w - 1);
	if (last < 0 || at < 0 || column < 0)
		return -1;

	int before = (int)at, after = LESSER(before + 1, last);
	double from = meters_level(graph->values[before], graph->min, graph->max);
	double to = meters_level(graph->values[after], graph->min, graph->max);
	return box.h - 1 - (int)((from + (to - from) * (at - before)) * (box.h - 1) + 0.5);
}

void meters_graph(const struct canvas *canvas, struct box box, const struct graph *graph)
{
	struct box area = box_intersect(canvas->clip, box);

	if (box_is_empty(area))
		return;

	int previous = row_at(graph, box, area.x - box.x - 1);
	for (int x = area.x; x < area.x + area.w; x++) {
		int row = row_at(graph, box, x - box.x), top = row, bottom = row;

		if (graph->fill) {
			bottom = box.h - 1;
		} else if (previous >= 0) {
			top = LESSER(row, previous + 1);
			bottom = GREATER(row, previous - 1);
		}
		if (row >= 0)
			canvas_fill(canvas, (struct box){ x, box.y + top, 1, bottom - top + 1 });
		else if ((x - box.x) % 2 == 0) /* where the history is yet to come */
			canvas_pixel(canvas, x, box.y + box.h - 1);
		previous = row;
	}
}
