/* Pixel shift: now and then, moves the picture to the least-worn place within its margins. */
#pragma once

#include "care/care.h"
#include "care/ink.h"

/* The furthest that a picture strays from where it was drawn, in each direction. */
enum { SHIFT_REACH = 4 };

struct shift {
	nsec_t chosen_at;
	struct offset chosen;
	/*
	 * What every picture since then has left dark. It only narrows, so a picture that keeps
	 * growing and shrinking is pushed back once and does not jitter.
	 */
	struct margins room;
};

void shift_init(struct shift *shift, nsec_t now);

/* Moves an upright picture without cropping it. Returns when the next move is due, or NEVER. */
nsec_t shift_apply(struct shift *shift, const struct care_settings *settings,
		   const struct wear *wear, nsec_t now, struct frame *picture);

/* Moves it as the last shift_apply() did, however long ago that was. */
void shift_hold(struct shift *shift, struct frame *picture);
