#include "care/shift.h"

#include <math.h>
#include <stdlib.h>

void shift_init(struct shift *shift, nsec_t now)
{
	*shift = (struct shift){ .chosen_at = now, .room = MARGINS_UNBOUND };
}

static struct offset within_room(const struct shift *shift, struct offset wanted)
{
	return (struct offset){
		GREATER(-shift->room.left, LESSER(wanted.x, shift->room.right)),
		GREATER(-shift->room.top, LESSER(wanted.y, shift->room.bottom)),
	};
}

static struct offset rotated(struct offset upright, int degrees)
{
	for (; degrees > 0; degrees -= 90)
		upright = (struct offset){ -upright.y, upright.x };
	return upright;
}

/*
 * How much it matters to light each pixel of the glass, by rows; NULL without memory. It grows as
 * a high power of the pixel's wear, since the worst pixel ends the panel's life.
 */
static double *strain_map(const struct wear *wear, const struct frame *glass, nsec_t now)
{
	double *strains = calloc((size_t)glass->width * glass->height, sizeof(*strains));
	for (int y = 0; strains && y < glass->height; y++) {
		for (int x = 0; x < glass->width; x++) {
			double hours = wear_hours(wear, x, y, now);
			double square = hours * hours;
			strains[y * glass->width + x] = square * square;
		}
	}
	return strains;
}

/* The sum under the ink, once it is moved within its margins. */
static double strain_under(const double *strains, const struct frame *glass, struct offset by)
{
	int stride = frame_stride(glass);
	double sum = 0;

	for (int y = 0; y < glass->height; y++) {
		int row = (y + by.y) * glass->width + by.x;
		for (int at = 0; at < stride; at++)
			for (unsigned bits = glass->bits[y * stride + at]; bits; bits &= bits - 1)
				sum += strains[row + 8 * at + 7 - __builtin_ctz(bits)];
	}
	return sum;
}

/* Somewhere else if there is room, even if it is more worn: a still picture leaves a ghost. */
static struct offset least_worn(const struct shift *shift, const struct care_settings *settings,
				const struct wear *wear, nsec_t now, const struct frame *picture)
{
	struct offset here = within_room(shift, shift->chosen), best = here;
	struct offset first = within_room(shift, (struct offset){ -SHIFT_REACH, -SHIFT_REACH });
	struct offset last = within_room(shift, (struct offset){ SHIFT_REACH, SHIFT_REACH });
	struct frame glass;
	frame_rotate(&glass, picture, settings->rotate);

	double *strains = strain_map(wear, &glass, now);
	double least = INFINITY;
	/* In an inverted picture, the ink is what rests. */
	double sign = settings->invert ? -1 : 1;

	for (struct offset to = first; strains && to.y <= last.y; to.y++) {
		for (to.x = first.x; to.x <= last.x; to.x++) {
			double strain =
				sign * strain_under(strains, &glass, rotated(to, settings->rotate));
			if (strain < least && (to.x != here.x || to.y != here.y)) {
				least = strain;
				best = to;
			}
		}
	}
	free(strains);
	return best;
}

nsec_t shift_apply(struct shift *shift, const struct care_settings *settings,
		   const struct wear *wear, nsec_t now, struct frame *picture)
{
	if (settings->shift_every == NEVER) {
		shift_init(shift, now);
		return NEVER;
	}
	if (now >= nsec_after(shift->chosen_at, settings->shift_every)) {
		ink_narrow(&shift->room, picture);
		struct offset chosen = least_worn(shift, settings, wear, now, picture);
		shift_init(shift, now);
		shift->chosen = chosen;
	}
	shift_hold(shift, picture);
	return nsec_after(shift->chosen_at, settings->shift_every);
}

void shift_hold(struct shift *shift, struct frame *picture)
{
	ink_narrow(&shift->room, picture);
	ink_move(picture, within_room(shift, shift->chosen));
}
