/* The thread that steps one panel, so that a slow or hung bus holds up nobody else. */
#pragma once

#include "panel/panel.h"

struct worker_report {
	struct panel_report panel;
	uint64_t ticket; /* of the last wish that was fulfilled or met a fault */
	uint64_t frames_dropped;
};

struct worker;

/* Borrows the panel, which waits for the first wish. The thread calls `notify` after a report. */
struct worker *worker_create(struct panel *panel, void (*notify)(void *data), void *data);

/* Replaces any wish that the thread has not taken yet. Returns its ticket; tickets rise from 1. */
uint64_t worker_wish(struct worker *worker, const struct panel_wish *wish);

void worker_read(struct worker *worker, struct worker_report *report);

/* Starts the last power-down, if the panel was ever wished anything. Later wishes are ignored. */
void worker_stop(struct worker *worker);

/* Stops, and waits for the thread. */
void worker_destroy(struct worker *worker);
