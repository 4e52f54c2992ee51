#include "care/care.h"

#include <stdlib.h>

#include "care/daytime.h"
#include "care/saver.h"
#include "care/shift.h"

struct care {
	struct fonts *fonts;
	const struct wear *wear;
	nsec_t active_at;
	bool on_break; /* from quiet hours */
	nsec_t break_ends;
	bool saving;
	struct daytime daytime;
	struct saver saver;
	struct shift shift;
};

struct care *care_create(struct fonts *fonts, const struct wear *wear, nsec_t now)
{
	struct care *care = malloc(sizeof(*care));
	if (!care)
		return NULL;
	*care = (struct care){ .fonts = fonts, .wear = wear, .active_at = now };
	shift_init(&care->shift, now);
	return care;
}

void care_destroy(struct care *care)
{
	free(care);
}

void care_note_activity(struct care *care, nsec_t now)
{
	care->active_at = now;
	care->saving = false;
}

void care_note_wake_request(struct care *care, nsec_t now)
{
	care_note_activity(care, now);
	care->on_break = true;
	care->break_ends = now + CARE_QUIET_BREAK;
}

void care_note_other_screen(struct care *care)
{
	care->shift.room = MARGINS_UNBOUND;
}

static bool in_quiet_hours(struct care *care, const struct care_settings *settings,
			   struct timespec wall)
{
	int from = settings->quiet_from, until = settings->quiet_until;
	if (from == until)
		return false;
	int minute = daytime_minute(&care->daytime, wall);
	return from < until ? minute >= from && minute < until : minute >= from || minute < until;
}

/* Goes down from `stage` to the deepest stage that is due. */
static struct care_verdict descend(const struct care *care, const struct care_settings *settings,
				   enum care_stage stage, nsec_t now)
{
	const nsec_t due[] = {
		[CARE_DIM] = nsec_after(care->active_at, settings->dim_after),
		[CARE_SAVER] = nsec_after(care->active_at, settings->saver_after),
		[CARE_STANDBY] = nsec_after(care->active_at, settings->standby_after),
		[CARE_OFF] = nsec_after(care->active_at, settings->off_after),
	};
	struct care_verdict verdict = { .stage = CARE_OFF,
					.dim = now >= due[CARE_DIM],
					.next = NEVER };

	for (; verdict.stage > stage && now < due[verdict.stage]; verdict.stage--)
		verdict.next = LESSER(verdict.next, due[verdict.stage]);
	if (verdict.stage == CARE_SAVER && !verdict.dim)
		verdict.next = LESSER(verdict.next, due[CARE_DIM]);
	return verdict;
}

struct care_verdict care_judge(struct care *care, const struct care_settings *settings, nsec_t now,
			       struct timespec wall)
{
	bool quiet = in_quiet_hours(care, settings, wall);
	care->on_break = care->on_break && quiet && now < care->break_ends;

	struct care_verdict verdict =
		descend(care, settings, quiet && !care->on_break ? CARE_STANDBY : CARE_ACTIVE, now);
	if (care->on_break)
		verdict.next = LESSER(verdict.next, care->break_ends);
	/* The wall clock may be stepped at any time, so no later deadline can be trusted. */
	if (settings->quiet_from != settings->quiet_until && verdict.stage != CARE_OFF)
		verdict.next = LESSER(verdict.next, daytime_next_minute(now, wall));

	bool saving = verdict.stage == CARE_SAVER;
	if (saving && (!care->saving || care->saver.kind != settings->saver))
		saver_start(&care->saver, settings->saver, care->fonts, now);
	care->saving = saving;
	verdict.hardware_saver = saving && settings->saver == SAVER_HARDWARE;
	return verdict;
}

nsec_t care_apply(struct care *care, const struct care_settings *settings, nsec_t now,
		  struct timespec wall, struct frame *picture)
{
	if (care->saving && care->saver.kind != SAVER_HARDWARE)
		return saver_apply(&care->saver, now, wall, picture);

	nsec_t next = NEVER;
	if (care->saving)
		shift_hold(&care->shift, picture);
	else
		next = shift_apply(&care->shift, settings, care->wear, now, picture);
	if (settings->invert)
		frame_invert(picture);
	return next;
}
