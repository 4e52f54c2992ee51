#include "care/saver.h"

#include <stdio.h>

#include "gfx/text.h"

#define DRIFT_STEP SECOND
#define INVERT_STEP (30 * SECOND)

/*
 * The dark band between a wrapped picture and its next copy, so that even a fully lit one moves.
 * One is odd and one even, so that the two directions stay out of step.
 */
enum { WRAP_GAP_X = 9, WRAP_GAP_Y = 8 };

/* Five characters of a font that can still be read. */
enum { CLOCK_MIN_WIDTH = 5 * 5 };

/* Along one direction: where the picture is, and how far behind a copy follows (0 for none). */
struct course {
	int offset, copy_behind;
};

void saver_start(struct saver *saver, enum care_saver kind, struct fonts *fonts, nsec_t now)
{
	*saver = (struct saver){
		.kind = kind, .fonts = fonts, .started = now, .room = MARGINS_UNBOUND
	};
}

/* Counts from 1. */
static int64_t step_at(const struct saver *saver, nsec_t now, nsec_t step_length)
{
	return (now - saver->started) / step_length + 1;
}

/* Goes from 0 to `room` and back, for ever. */
static int bounce(int64_t step, int room)
{
	int phase = room ? (int)(step % (2 * (int64_t)room)) : 0;
	return LESSER(phase, 2 * room - phase);
}

/* A picture bounces between the edges if the middle then rests half of the time, else wraps. */
static struct course drift_course(int64_t step, int side, int before, int after, int gap)
{
	int room = before + after;
	if (3 * room < 2 * side)
		return (struct course){ (int)(step % (side + gap)), side + gap };
	return (struct course){ bounce(before + step, room) - before, 0 };
}

static nsec_t drift(struct saver *saver, nsec_t now, struct frame *picture)
{
	const struct margins *room = &saver->room;
	int64_t step = step_at(saver, now, DRIFT_STEP);
	ink_narrow(&saver->room, picture);
	struct course x = drift_course(step, picture->width, room->left, room->right, WRAP_GAP_X);
	struct course y = drift_course(step, picture->height, room->top, room->bottom, WRAP_GAP_Y);

	struct frame original = *picture;
	frame_init(picture, original.width, original.height);
	for (int row = 0; row < 2; row++)
		for (int column = 0; column < 2; column++)
			ink_stamp(picture, &original,
				  (struct offset){ x.offset - column * x.copy_behind,
						   y.offset - row * y.copy_behind });
	return saver->started + step * DRIFT_STEP;
}

static bool share_a_factor(int a, int b)
{
	return b ? share_a_factor(b, a % b) : a > 1;
}

/* It never wraps, since it is there to be read. Without a font, the picture drifts instead. */
static nsec_t show_clock(struct saver *saver, nsec_t now, struct timespec wall,
			 struct frame *picture)
{
	int width = picture->width, height = picture->height;
	int room_x = GREATER(LESSER(width / 2, width - CLOCK_MIN_WIDTH), 0), room_y = height / 2;
	/* Or else it would keep to a few diagonals. */
	while (room_x && share_a_factor(room_x, room_y))
		room_y--;

	int64_t step = step_at(saver, now, DRIFT_STEP);
	struct box box = { bounce(step, room_x), bounce(step, room_y), width - room_x,
			   height - room_y };
	int minute = daytime_minute(&saver->daytime, wall);
	char text[24];
	snprintf(text, sizeof(text), "%02d%c%02d", minute / 60,
		 width < CLOCK_MIN_WIDTH ? '\n' : ':', minute % 60);

	struct frame face;
	frame_init(&face, width, height);
	if (text_draw_fitted(&face, saver->fonts, box, text) < 0)
		return drift(saver, now, picture);
	*picture = face;
	return LESSER(saver->started + step * DRIFT_STEP, daytime_next_minute(now, wall));
}

/* Every pixel is lit for half of the time, whatever the picture. */
static nsec_t alternate(const struct saver *saver, nsec_t now, struct frame *picture)
{
	int64_t step = step_at(saver, now, INVERT_STEP);
	if (step % 2)
		frame_invert(picture);
	return saver->started + step * INVERT_STEP;
}

nsec_t saver_apply(struct saver *saver, nsec_t now, struct timespec wall, struct frame *picture)
{
	switch (saver->kind) {
	case SAVER_CLOCK:
		return show_clock(saver, now, wall, picture);
	case SAVER_DRIFT:
		return drift(saver, now, picture);
	case SAVER_INVERT:
		return alternate(saver, now, picture);
	case SAVER_BLANK:
		frame_init(picture, picture->width, picture->height);
		break;
	case SAVER_HARDWARE:
		break;
	}
	return NEVER;
}
