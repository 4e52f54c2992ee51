/*
 * What one panel should show: its screens, settings and care, turned into a wish for the driver.
 * It does no I/O and reads no clock.
 */
#pragma once

#include "panel/panel.h"
#include "scene/screens.h"
#include "service/moment.h"
#include "service/tuning.h"

/* What all panels share. */
struct commons {
	struct fonts *fonts;
	struct live *live;
	struct screens_budget budget;
};

/* Others may read these and use `screens` and `wear`; the rest changes through the functions. */
struct display {
	const struct panel_config *config;
	struct commons *commons;
	struct screens *screens;
	struct wear *wear;
	struct care *care;
	struct tuning tuning;
	struct settings settings; /* in force */
	enum power held;          /* standby or off if that was asked for, else on */
	bool suspended;

	struct items *idle_file, *idle_builtin;
	struct problem idle_trouble; /* why a built-in idle screen is blank; else no message */

	struct frame rendered; /* before care */
	nsec_t rendered_until;
	uint64_t rendered_revision;
	const struct screen *rendered_screen;
};

/* Borrows `config` and `commons`. Takes `idle_file`, which may be NULL, even if it fails. */
struct display *display_create(const struct panel_config *config, struct items *idle_file,
			       struct commons *commons, nsec_t now);
void display_destroy(struct display *display);

/*
 * The config was read again; the old one must still be valid. Keeps the screens. Glass of another
 * size gets a new wear ledger; false means no memory for it, and no change.
 */
bool display_reconfigure(struct display *display, const struct panel_config *config,
			 struct items *idle_file, nsec_t now);

void display_tune(struct display *display, const struct tuning *tuning);

/* On wakes the panel; standby and off hold until then. */
void display_set_power(struct display *display, enum power power, nsec_t now);

/* Wakes the panel; if it was awake, BUTTON_NEXT ends the present screen's turn. */
void display_press(struct display *display, enum button_role button, struct moment moment);

struct scene_context display_context(const struct display *display, struct moment moment);

/* The same for a panel that has no display yet. */
struct scene_context display_context_for(const struct commons *commons,
					 const struct profile *profile, int rotate,
					 struct moment moment);

enum care_stage display_stage(struct display *display, struct moment moment);

/* On, standby or off. */
enum power display_power(struct display *display, struct moment moment);

/* Returns when the wish may next change by itself, or NEVER. */
nsec_t display_compose(struct display *display, struct moment moment, struct panel_wish *wish);

/* Tells the wear ledger what is on the glass from `now` on. */
void display_note_glass(struct display *display, const struct panel_report *report, nsec_t now);
