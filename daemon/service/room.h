/*
 * The memory that all connections share for large requests while they arrive. Anyone may take
 * from a common store. When that is used up, one claim at a time may go on to the request limit,
 * and the others wait; meanwhile a request that has stalled or crawls is given up.
 */
#pragma once

#include <ev.h>
#include <sys/queue.h>

#include "proto/basics.h"

struct claim {
	void (*granted)(struct claim *claim); /* after a wait: ask again */
	void (*evicted)(struct claim *claim); /* must call room_release() */
	void *data;

	size_t bytes;
	ev_tstamp fed_at;
	bool waits;
	TAILQ_ENTRY(claim) link;
};

struct room {
	struct ev_loop *loop;
	TAILQ_HEAD(claims, claim) holders, waiters;
	size_t bytes;
	struct claim *favoured;
	ev_tstamp favoured_at;
	bool newest_is_next;
	ev_timer patrol;
};

void room_init(struct room *room, struct ev_loop *loop);

/* Whether the claim may hold that many bytes from now on. If not, it waits for its turn. */
bool room_ask(struct room *room, struct claim *claim, size_t bytes);

/* The claim holds nothing now, and waits for nothing. */
void room_release(struct room *room, struct claim *claim);
