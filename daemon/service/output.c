#include "service/output.h"

#include <stdlib.h>
#include <string.h>

#include "service/presses.h"
#include "service/timer.h"

/* Animation runs no faster than this, and a screen that is slow to draw gets a fifth of a core. */
#define SHORTEST_FRAME_TIME (10 * MSEC)
#define SLOW_RENDER (2 * MSEC)
#define LONGEST_REST (200 * MSEC)
enum { REST_PER_RENDER = 4 };

static void tell_observers(struct output *output)
{
	for (struct observer *one = LIST_FIRST(&output->observers), *next; one; one = next) {
		next = LIST_NEXT(one, link);
		one->changed(one);
	}
}

static void log_idle_trouble(struct output *output)
{
	const char *trouble = output->display->idle_trouble.message;

	if (trouble[0] && !output->has_logged_idle_trouble)
		log_line(LOG_WARNING, "%s: the idle screen is blank: %s",
			 output->display->config->name, trouble);
	output->has_logged_idle_trouble = trouble[0];
}

/* Only where the loop would have nothing to do but send that reply. */
static void open_shortcut(struct output *output)
{
	struct observer *only = LIST_FIRST(&output->observers);
	struct shortcut_reply reply;

	if (only && !LIST_NEXT(only, link) && output->report.panel.power == POWER_ON &&
	    only->offer && only->offer(only, &reply))
		shortcut_open(&output->shortcut, output->driver->worker,
			      output->ticket - output->ticket_base, &reply);
}

static void compose(struct output *output)
{
	struct moment moment = moment_now();
	struct panel_wish wish;
	nsec_t next = display_compose(output->display, moment, &wish);
	nsec_t done = moment_monotonic(), took = done - moment.now;

	output->is_stale = false;
	output->ticket = output->ticket_base + worker_wish(output->driver->worker, &wish);
	output->rests_until =
		done + (took < SLOW_RENDER ? 0 : LESSER(took * REST_PER_RENDER, LONGEST_REST));
	timer_set_deadline(output->host->loop, &output->timer,
			   GREATER(next, moment.now + SHORTEST_FRAME_TIME));
	store_note_change(output->store);
	log_idle_trouble(output);
	tell_observers(output);
	open_shortcut(output);
}

/* However many requests one turn of the loop brought, they make one frame. */
static void on_prepare(struct ev_loop *loop, ev_prepare *watcher, int events)
{
	struct output *output = watcher->data;

	(void)events;
	ev_prepare_stop(loop, watcher);
	if (moment_monotonic() < output->rests_until)
		timer_set_deadline(loop, &output->timer, output->rests_until);
	else if (output->driver)
		compose(output);
}

void output_touch(struct output *output)
{
	output->is_stale = true;
	ev_prepare_start(output->host->loop, &output->composer);
}

static void on_timer(struct ev_loop *loop, ev_timer *timer, int events)
{
	(void)loop, (void)events;
	output_touch(timer->data);
}

static void log_fault(struct output *output)
{
	const struct panel_report *report = &output->report.panel;
	const char *name = output->display->config->name;
	char *logged = output->logged_fault.message;

	if (report->power != POWER_FAULT) {
		if (logged[0])
			log_line(LOG_NOTICE, "%s: the fault is over", name);
		logged[0] = '\0';
	} else if (strcmp(logged, report->fault.message) != 0 &&
		   log_limit_allows(&output->complaints, moment_monotonic())) {
		log_line(LOG_ERR, "%s: %s", name, report->fault.message);
		output->logged_fault = report->fault;
	}
}

static void take_report(struct output *output, nsec_t made_at)
{
	enum power before = output->report.panel.power;

	if (!output->driver)
		return;
	worker_read(output->driver->worker, &output->report);
	tell_observers(output);
	display_note_glass(output->display, &output->report.panel, made_at);
	log_fault(output);
	if (output->report.panel.power != before)
		output->host->power_changed(output->host->data);
}

static void on_report(struct ev_loop *loop, ev_async *watcher, int events)
{
	(void)loop, (void)events;
	take_report(watcher->data, moment_monotonic());
}

static void on_shortcut_taken(void *data, nsec_t at)
{
	struct output *output = data;

	LIST_FIRST(&output->observers)->replied(LIST_FIRST(&output->observers));
	take_report(output, at);
}

/* Runs on the worker's thread. */
static void notify(void *data)
{
	struct output *output = data;

	if (!shortcut_take(&output->shortcut))
		ev_async_send(output->host->loop, &output->reported);
}

static void on_press(void *data)
{
	struct output_button *button = data;
	struct output *output = button->output;

	button->count++;
	display_press(output->display, (enum button_role)(button - output->buttons), moment_now());
	output_touch(output);
}

struct output *output_create(struct output_host *host, const struct panel_config *config,
			     struct items *idle_file)
{
	struct display *display =
		display_create(config, idle_file, &host->commons, moment_monotonic());
	struct output *output = display ? calloc(1, sizeof *output) : NULL;
	struct store *store = output ? store_create(host->loop, &host->folders, display) : NULL;

	if (!store) {
		free(output);
		display_destroy(display);
		return NULL;
	}
	output->host = host;
	output->display = display;
	output->store = store;
	ev_prepare_init(&output->composer, on_prepare);
	ev_init(&output->timer, on_timer);
	ev_async_init(&output->reported, on_report);
	output->composer.data = output->timer.data = output->reported.data = output;
	ev_async_start(host->loop, &output->reported);
	shortcut_init(&output->shortcut, host->loop, on_shortcut_taken, output);
	return output;
}

static void drop_buttons(struct output *output)
{
	for (enum button_role role = 0; role < BUTTON_ROLES; role++) {
		presses_destroy(output->buttons[role].presses);
		output->buttons[role].presses = NULL;
	}
}

void output_destroy(struct output *output)
{
	if (!output)
		return;
	struct ev_loop *loop = output->host->loop;

	while (!LIST_EMPTY(&output->observers))
		LIST_FIRST(&output->observers)->gone(LIST_FIRST(&output->observers));
	/* The store first: a hung bus may keep the thread until systemd loses patience. */
	if (output->driver)
		worker_stop(output->driver->worker);
	store_destroy(output->store);
	output_unwire(output);
	ev_prepare_stop(loop, &output->composer);
	ev_timer_stop(loop, &output->timer);
	ev_async_stop(loop, &output->reported);
	shortcut_release(&output->shortcut);
	display_destroy(output->display);
	free(output);
}

bool output_wire(struct output *output)
{
	const struct panel_config *config = output->display->config;
	struct output_host *host = output->host;

	if (!output->driver)
		output->driver = driver_create(config, host->lines, notify, output);
	output_touch(output);

	for (enum button_role role = 0; role < BUTTON_ROLES; role++) {
		struct output_button *button = &output->buttons[role];

		if (button->presses || !line_spec_is_wired(&config->buttons[role]))
			continue;
		button->output = output;
		button->presses = presses_create(host->loop, &config->buttons[role], config->name,
						 on_press, button);
		if (!button->presses)
			return false;
	}
	return output->driver;
}

void output_unwire(struct output *output)
{
	drop_buttons(output);
	driver_destroy(output->driver);
	output->driver = NULL;
	output->ticket_base = output->ticket;
	output->report = (struct worker_report){ .panel.power = POWER_OFF };
	display_note_glass(output->display, &output->report.panel, moment_monotonic());
}

bool output_reconfigure(struct output *output, const struct panel_config *config,
			struct items *idle_file)
{
	drop_buttons(output);
	store_before_reconfigure(output->store);
	if (!display_reconfigure(output->display, config, idle_file, moment_monotonic()))
		return false;
	store_after_reconfigure(output->store);
	return true;
}

bool output_has_caught_up(const struct output *output, uint64_t *ticket)
{
	if (!*ticket && !output->is_stale)
		*ticket = output->ticket;
	return *ticket && output->report.ticket &&
	       output->ticket_base + output->report.ticket >= *ticket;
}

void output_look(const struct output *output, struct frame *seen)
{
	struct scene_context context = display_context(output->display, (struct moment){ 0 });

	if (output->report.panel.power == POWER_ON)
		*seen = output->report.panel.seen;
	else
		frame_init(seen, context.width, context.height);
}
