/*
 * Lets a panel's thread send the reply to a `sync` itself, which spares the loop one of its two
 * wake-ups for each frame. It is open only while the loop sleeps: whatever wakes the loop closes it
 * first, so the two threads never use the socket together.
 */
#pragma once

#include <ev.h>
#include <pthread.h>

#include "panel/worker.h"

struct shortcut_reply {
	int fd;
	size_t size;
	char bytes[32];
};

struct shortcut {
	struct ev_loop *loop;
	void (*taken)(void *data, nsec_t at);
	void *data;
	ev_check closer;
	ev_timer alarm;

	pthread_mutex_t lock;  /* of all below */
	struct worker *worker; /* NULL while it is closed */
	uint64_t ticket;
	struct shortcut_reply reply;
	nsec_t taken_at; /* or NEVER */
};

/* The loop calls `taken` when it next wakes after a reply has gone this way. */
void shortcut_init(struct shortcut *shortcut, struct ev_loop *loop,
		   void (*taken)(void *data, nsec_t at), void *data);
void shortcut_release(struct shortcut *shortcut);

/* Only from an ev_prepare watcher. The reply is due when that ticket is on a lit panel. */
void shortcut_open(struct shortcut *shortcut, struct worker *worker, uint64_t ticket,
		   const struct shortcut_reply *reply);

/* On the panel's thread, after a report. If this returns true, the loop need not be woken. */
bool shortcut_take(struct shortcut *shortcut);
