#include "client/cli/image/scale.h"

/*
 * Along each axis, both pictures are laid on a line of (old size * new size) units, so that every
 * overlap is a whole number.
 */
struct span {
	int first, last; /* the old pixels that a new one covers */
	int start, end, step;
};

struct sum {
	uint64_t light, alpha;
};

void scale_fit(int *width, int *height, int box_width, int box_height)
{
	int old_width = *width, old_height = *height;

	*width = box_width;
	*height = box_height;
	if (old_width * box_height > old_height * box_width)
		*height = GREATER(1, (old_height * box_width + old_width / 2) / old_width);
	else
		*width = GREATER(1, (old_width * box_height + old_height / 2) / old_height);
}

/* A span at least as long as an old pixel, slid along the line, interpolates linearly. */
static struct span span_of(int index, int old_size, int new_size, bool smooth)
{
	int length = smooth ? GREATER(old_size, new_size) : old_size;
	int centred = index * old_size - (length - old_size) / 2;
	int start = GREATER(0, LESSER(centred, old_size * new_size - length)), end = start + length;

	return (struct span){ start / new_size, (end - 1) / new_size, start, end, new_size };
}

static uint64_t overlap(const struct span *span, int old_index)
{
	return (uint64_t)(LESSER(span->end, (old_index + 1) * span->step) -
			  GREATER(span->start, old_index * span->step));
}

/* Grey counts by its alpha, so that the colour of what is transparent does not bleed. */
static struct sum sum_row(const struct pixel *row, const struct span *columns)
{
	struct sum sum = { 0 };

	for (int x = columns->first; x <= columns->last; x++) {
		uint64_t alpha = overlap(columns, x) * row[x].alpha;

		sum.alpha += alpha;
		sum.light += alpha * row[x].grey;
	}
	return sum;
}

static struct pixel average(const struct picture *from, const struct span *columns,
			    const struct span *rows)
{
	uint64_t area = (uint64_t)(columns->end - columns->start) * (rows->end - rows->start);
	struct sum total = { 0 };

	for (int y = rows->first; y <= rows->last; y++) {
		struct sum sum = sum_row(picture_row(from, y), columns);

		total.light += sum.light * overlap(rows, y);
		total.alpha += sum.alpha * overlap(rows, y);
	}
	if (total.alpha == 0)
		return (struct pixel){ 0, 0 };
	return (struct pixel){ (uint8_t)((total.light + total.alpha / 2) / total.alpha),
			       (uint8_t)((total.alpha + area / 2) / area) };
}

int scale_picture(const struct picture *from, int width, int height, bool smooth,
		  struct picture *to, struct problem *why)
{
	int result = picture_create(to, (uint32_t)width, (uint32_t)height, why);

	for (int y = 0; result == 0 && y < height; y++) {
		struct span rows = span_of(y, from->height, height, smooth);

		for (int x = 0; x < width; x++) {
			struct span columns = span_of(x, from->width, width, smooth);

			picture_row(to, y)[x] = average(from, &columns, &rows);
		}
	}
	return result;
}
