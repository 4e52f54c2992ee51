/* The hardware side of one panel: its bus, state machine and thread, made and ended together. */
#pragma once

#include "config/section.h"
#include "panel/worker.h"

struct driver {
	/* Copies, so that the config can be read again while the thread runs. */
	struct profile profile;
	struct wiring wiring;
	struct bus *bus;
	struct panel *panel;
	struct worker *worker;
};

/* Touches no hardware. The thread calls `notify` after each report. */
struct driver *driver_create(const struct panel_config *config, struct line_pool *pool,
			     void (*notify)(void *data), void *data);

/* Waits until the panel is powered down, if it was ever wished anything. */
void driver_destroy(struct driver *driver);

/* Whether this config describes the same module, wired the same way. */
bool driver_serves(const struct driver *driver, const struct panel_config *config);
