#include "care/saver.h"

#define DRIFT_STEP SECOND
#define INVERT_STEP (30 * SECOND)

/*
 * The dark band between a wrapped picture and its next copy, so that even a fully lit one moves.
 * One is odd and one even, so that the two directions stay out of step.
 */
enum { WRAP_GAP_X = 9, WRAP_GAP_Y = 8 };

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

/* A picture bounces between the edges if the middle then rests half of the time, else wraps. */
static struct course drift_course(int64_t step, int side, int before, int after, int gap)
{
	int room = before + after;
	if (3 * room < 2 * side)
		return (struct course){ (int)(step % (side + gap)), side + gap };

	int phase = (int)((before + step) % (2 * (int64_t)room));
	return (struct course){ LESSER(phase, 2 * room - phase) - before, 0 };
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
	(void)wall;
	switch (saver->kind) {
	case SAVER_CLOCK:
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
