/* A call that is not answered at once: it waits for the glass, or is a stream of events. */
#pragma once

#include "service/connection.h"
#include "service/output.h"

/* What a watcher was last told. A slow one is told only how the present differs from that. */
struct told {
	bool knows_power, knows_screen;
	enum power power;
	char screen[LIMIT_NAME_BYTES + 1]; /* empty for the idle screen */
	uint64_t presses[BUTTON_ROLES];
	struct frame *frame; /* NULL if it wants none */
};

/* Start it as zeros, but for `connection`. */
struct pending {
	struct connection *connection;
	struct output *output; /* NULL while there is no such call */
	struct observer observer;

	uint64_t ticket;
	struct told told;
	uint64_t trace_cursor, trace_driver;
};

void pending_await_glass(struct pending *pending, struct output *output);
int pending_watch(struct pending *pending, struct output *output, bool frames, struct problem *why);
void pending_trace(struct pending *pending, struct output *output);

/* Sends what there is to send. */
void pending_resume(struct pending *pending);

/* Sends nothing more. */
void pending_cancel(struct pending *pending);
