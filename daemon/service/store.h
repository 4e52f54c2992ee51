/* Keeps one display's files up to date, and writes as seldom as it may. */
#pragma once

#include <ev.h>

#include "service/display.h"

/* Each is empty if nothing is to be kept there. */
struct store_folders {
	char runtime[PATH_MAX], state[PATH_MAX];
	int runtime_lock, state_lock;
};

/* From $RUNTIME_DIRECTORY and $STATE_DIRECTORY. Leaves alone one that another daemon has. */
void store_folders_open(struct store_folders *folders);
void store_folders_close(struct store_folders *folders);

struct store;

/* Borrows all three, and restores the display. A damaged file is set aside with a warning. */
struct store *store_create(struct ev_loop *loop, const struct store_folders *folders,
			   struct display *display);

/* Writes what is not written yet. */
void store_destroy(struct store *store);

/* Call it after the display may have changed. Screens follow within a second. */
void store_note_change(struct store *store);

/* Writes at once. `data` is the store, untyped to fit `struct request`. */
int store_save_settings(void *data, const struct tuning *tuning, struct problem *why);

/* Around a change of config, which may bring another ledger and end saved settings. */
void store_before_reconfigure(struct store *store);
void store_after_reconfigure(struct store *store);
