#include "service/display.h"

#include <stdlib.h>

#include "scene/builtin.h"

static bool renew_care(struct display *display, const struct profile *profile, nsec_t now)
{
	struct wear *wear = wear_create(profile->width, profile->height);
	struct care *care = wear ? care_create(display->commons->fonts, wear, now) : NULL;

	if (!care) {
		wear_destroy(wear);
		return false;
	}
	care_destroy(display->care);
	wear_destroy(display->wear);
	display->care = care;
	display->wear = wear;
	return true;
}

struct display *display_create(const struct panel_config *config, struct items *idle_file,
			       struct commons *commons, nsec_t now)
{
	struct display *display = malloc(sizeof *display);
	if (!display) {
		items_destroy(idle_file);
		return NULL;
	}
	*display = (struct display){
		.config = config,
		.commons = commons,
		.screens = screens_create(&commons->budget),
		.settings = config->settings,
		.held = POWER_ON,
		.idle_file = idle_file,
	};
	if (display->screens && renew_care(display, &config->profile, now))
		return display;
	display_destroy(display);
	return NULL;
}

void display_destroy(struct display *display)
{
	if (!display)
		return;
	items_destroy(display->idle_builtin);
	items_destroy(display->idle_file);
	care_destroy(display->care);
	wear_destroy(display->wear);
	screens_destroy(display->screens);
	free(display);
}

static void forget_picture(struct display *display)
{
	items_destroy(display->idle_builtin);
	display->idle_builtin = NULL;
	display->rendered.width = 0;
	care_note_other_screen(display->care);
}

bool display_reconfigure(struct display *display, const struct panel_config *config,
			 struct items *idle_file, nsec_t now)
{
	const struct profile *before = &display->config->profile, *after = &config->profile;

	if ((before->width != after->width || before->height != after->height) &&
	    !renew_care(display, after, now)) {
		items_destroy(idle_file);
		return false;
	}
	tuning_follow_edit(&display->tuning, &display->config->settings, &config->settings);
	tuning_apply(&display->tuning, config, &display->settings);
	display->config = config;
	items_destroy(display->idle_file);
	display->idle_file = idle_file;
	forget_picture(display);
	return true;
}

void display_tune(struct display *display, const struct tuning *tuning)
{
	struct settings before = display->settings;

	display->tuning = *tuning;
	tuning_apply(tuning, display->config, &display->settings);
	if (before.care.rotate != display->settings.care.rotate ||
	    before.idle_screen != display->settings.idle_screen)
		forget_picture(display);
}

void display_set_power(struct display *display, enum power power, nsec_t now)
{
	display->held = power;
	if (power == POWER_ON)
		care_note_wake_request(display->care, now);
}

void display_press(struct display *display, enum button_role button, struct moment moment)
{
	if (button == BUTTON_NEXT && display->held == POWER_ON &&
	    display_stage(display, moment) < CARE_SAVER)
		screens_end_turn(display->screens);
	display_set_power(display, POWER_ON, moment.now);
}

struct scene_context display_context_for(const struct commons *commons,
					 const struct profile *profile, int rotate,
					 struct moment moment)
{
	bool sideways = rotate % 180 != 0;

	return (struct scene_context){
		.fonts = commons->fonts,
		.live = commons->live,
		.width = sideways ? profile->height : profile->width,
		.height = sideways ? profile->width : profile->height,
		.now = moment.now,
		.wall = moment.wall,
	};
}

struct scene_context display_context(const struct display *display, struct moment moment)
{
	return display_context_for(display->commons, &display->config->profile,
				   display->settings.care.rotate, moment);
}

static struct care_verdict judge(struct display *display, struct moment moment)
{
	const struct profile *profile = &display->config->profile;
	struct care_settings settings = display->settings.care;

	if (profile->contrast_min == profile->contrast_max)
		settings.dim_after = NEVER;
	return care_judge(display->care, &settings, moment.now, moment.wall);
}

static enum power power_in(const struct display *display, enum care_stage stage)
{
	if (display->suspended)
		return POWER_OFF;
	if (display->held != POWER_ON || stage < CARE_STANDBY)
		return display->held;
	return stage == CARE_STANDBY ? POWER_STANDBY : POWER_OFF;
}

enum care_stage display_stage(struct display *display, struct moment moment)
{
	return judge(display, moment).stage;
}

enum power display_power(struct display *display, struct moment moment)
{
	return power_in(display, display_stage(display, moment));
}

/* NULL if it cannot be had. */
static struct items *idle_items(struct display *display, const struct scene_context *context)
{
	static const enum builtin_screen builtins[] = {
		[IDLE_STATUS] = BUILTIN_STATUS,
		[IDLE_CLOCK] = BUILTIN_CLOCK,
		[IDLE_BLANK] = BUILTIN_BLANK,
	};
	enum idle_screen kind = display->settings.idle_screen;

	if (kind == IDLE_FILE)
		return display->idle_file;
	if (!display->idle_builtin &&
	    builtin_create(builtins[kind], context, &display->idle_builtin,
			   &display->idle_trouble) < 0)
		return NULL;
	display->idle_trouble.message[0] = '\0';
	return display->idle_builtin;
}

/* Returns when the picture next changes. A frozen one follows requests, but not the clock. */
static nsec_t render(struct display *display, struct moment moment, bool frozen)
{
	const struct screen *front = screens_front(display->screens);
	uint64_t revision = screens_front_revision(display->screens);

	if (front != display->rendered_screen)
		care_note_other_screen(display->care);
	if (!display->rendered.width || revision != display->rendered_revision ||
	    (!frozen && moment.now >= display->rendered_until)) {
		struct scene_context context = display_context(display, moment);
		struct items *items = front ? front->items : idle_items(display, &context);

		frame_init(&display->rendered, context.width, context.height);
		display->rendered_until =
			items ? items_render(items, &context, &display->rendered) : NEVER;
		display->rendered_revision = revision;
		display->rendered_screen = front;
	}
	return frozen ? NEVER : display->rendered_until;
}

/* These savers show nothing of the screen, or need it to stay as it is. */
static bool saver_freezes(enum care_saver saver)
{
	return saver == SAVER_CLOCK || saver == SAVER_BLANK || saver == SAVER_HARDWARE;
}

nsec_t display_compose(struct display *display, struct moment moment, struct panel_wish *wish)
{
	const struct settings *settings = &display->settings;
	struct care_verdict verdict = judge(display, moment);
	enum power power = power_in(display, verdict.stage);
	bool frozen = power != POWER_ON ||
		      (verdict.stage == CARE_SAVER && saver_freezes(settings->care.saver));
	nsec_t next = screens_advance(display->screens, moment.now,
				      frozen ? NEVER : settings->turn_every);

	*wish = (struct panel_wish){ .power = power };
	if (display->held == POWER_ON && !display->suspended)
		next = LESSER(next, verdict.next);
	if (power != POWER_ON) {
		/* `now` stands still while the machine sleeps, but the time of day goes on. */
		display->rendered_until = moment.now;
		return next;
	}

	nsec_t screen_changes = render(display, moment, frozen);
	wish->picture = display->rendered;
	nsec_t care_changes =
		care_apply(display->care, &settings->care, moment.now, moment.wall, &wish->picture);
	wish->rotate = settings->care.rotate;
	wish->contrast = settings_contrast(settings, &display->config->profile, verdict.dim);
	wish->hardware_saver = verdict.hardware_saver;
	wish->refresh_every = settings->refresh_every;
	return LESSER(next, LESSER(screen_changes, care_changes));
}

void display_note_glass(struct display *display, const struct panel_report *report, nsec_t now)
{
	const struct profile *profile = &display->config->profile;
	struct frame glass;

	frame_rotate(&glass, &report->seen, report->rotate);
	/* A virtual panel may be another module than the config names. */
	bool counts = report->power == POWER_ON && glass.width == profile->width &&
		      glass.height == profile->height;
	/* A register value of 0 is the lowest of 256 steps, not darkness. */
	wear_note(display->wear, counts ? &glass : NULL,
		  (report->contrast + 1) * 1000 / (profile->contrast + 1), now);
}
