/* Burn-in protection for one panel: what to show and how brightly, given how long it has idled. */
#pragma once

#include <time.h>

#include "care/wear.h"
#include "gfx/fonts.h"
#include "gfx/frame.h"

#define CARE_QUIET_BREAK (5 * MINUTE)

enum care_saver { SAVER_DRIFT, SAVER_CLOCK, SAVER_INVERT, SAVER_BLANK, SAVER_HARDWARE };
enum care_stage { CARE_ACTIVE, CARE_DIM, CARE_SAVER, CARE_STANDBY, CARE_OFF };

struct care_settings {
	nsec_t dim_after, saver_after, standby_after, off_after, shift_every; /* or NEVER */
	enum care_saver saver;
	int quiet_from, quiet_until; /* minutes after local midnight; equal for none */
	int rotate;                  /* turns an upright picture into the wear ledger's */
	bool invert;                 /* care_apply() inverts the picture, but no saver's */
};

struct care_verdict {
	enum care_stage stage;
	bool dim;            /* also during a saver, once dim_after has passed */
	bool hardware_saver; /* the controller animates; the picture must stay as it is */
	nsec_t next;         /* when to ask again, or NEVER */
};

struct care;

/* Borrows `fonts` and `wear`. Starts as if there was activity at `now`. */
struct care *care_create(struct fonts *fonts, const struct wear *wear, nsec_t now);
void care_destroy(struct care *care);

/* Starts the ladder again. In quiet hours the panel stays dark all the same. */
void care_note_activity(struct care *care, nsec_t now);

/*
 * A person asked for light: activity that also lifts quiet hours for CARE_QUIET_BREAK, if the next
 * care_judge() finds them in force.
 */
void care_note_wake_request(struct care *care, nsec_t now);

/* Another screen came to the front, so the last one's narrow margins no longer bind the shift. */
void care_note_other_screen(struct care *care);

/* Settings may differ from call to call. `wall` serves quiet hours and the clock saver only. */
struct care_verdict care_judge(struct care *care, const struct care_settings *settings, nsec_t now,
			       struct timespec wall);

/*
 * After care_judge(), while the panel is lit: shifts the upright picture, or replaces it with
 * the saver's. Returns when the result next changes by itself, or NEVER.
 */
nsec_t care_apply(struct care *care, const struct care_settings *settings, nsec_t now,
		  struct timespec wall, struct frame *picture);
