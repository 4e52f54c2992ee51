/* One panel in the loop: passes the display's wishes to the driver, and its reports back. */
#pragma once

#include <ev.h>
#include <sys/queue.h>

#include "service/display.h"
#include "service/driver.h"
#include "service/log.h"
#include "service/shortcut.h"
#include "service/store.h"

/* A callback may remove its own observer, and no other. */
struct observer {
	void (*changed)(struct observer *observer);
	void (*gone)(struct observer *observer); /* must remove it */
	/* Optional: the reply that is due when the glass has caught up, and word that it went. */
	bool (*offer)(struct observer *observer, struct shortcut_reply *reply);
	void (*replied)(struct observer *observer);
	void *data;
	LIST_ENTRY(observer) link;
};

/* What every output borrows. */
struct output_host {
	struct ev_loop *loop;
	struct commons commons;
	struct line_pool *lines;
	struct store_folders folders;
	void (*power_changed)(void *data);
	void *data;
};

struct output_button {
	struct output *output;
	struct presses *presses;
	uint64_t count;
};

struct output {
	struct output_host *host;
	struct display *display;
	struct store *store;
	struct driver *driver; /* NULL between output_unwire() and output_wire() */
	struct output_button buttons[BUTTON_ROLES];
	LIST_HEAD(, observer) observers;

	struct worker_report report;
	/* Wishes are numbered across drivers: the worker's tickets count from `ticket_base`. */
	uint64_t ticket, ticket_base;
	bool is_stale; /* the display may wish for something new */
	nsec_t rests_until;
	ev_prepare composer;
	ev_timer timer;
	ev_async reported;
	struct shortcut shortcut;

	struct log_limit complaints;
	struct problem logged_fault;
	bool has_logged_idle_trouble;
};

/* Borrows `config` and takes `idle_file`. Touches nothing until it is wired and the loop runs. */
struct output *output_create(struct output_host *host, const struct panel_config *config,
			     struct items *idle_file);

/* Powers the panel down, and stores the display. */
void output_destroy(struct output *output);

/* Makes the driver and the buttons that are missing. False: no memory. */
bool output_wire(struct output *output);

/* Waits until the panel is powered down, and lets go of it. */
void output_unwire(struct output *output);

/* As display_reconfigure(). Unwire first unless the driver serves this config. */
bool output_reconfigure(struct output *output, const struct panel_config *config,
			struct items *idle_file);

/* The display has changed. Its wish is passed on before the loop next sleeps. */
void output_touch(struct output *output);

/*
 * Whether the glass has caught up with the display as it was when `*ticket` was 0. Ask again with
 * the same ticket whenever an observer is called.
 */
bool output_has_caught_up(const struct output *output, uint64_t *ticket);

/* What a person sees, upright. */
void output_look(const struct output *output, struct frame *seen);
