/*
 * One client's socket. It gives its owner one request at a time, and at most one for each turn of
 * the loop, so that no client starves another. The next comes when the last reply has left.
 */
#pragma once

#include "proto/problem.h"
#include "service/room.h"
#include "service/shortcut.h"

/* What all connections share. Call room_init() on `room`. */
struct connection_pool {
	struct room room;
	size_t unsent_bytes;
};

/* All are called from the loop, never from within a function of this header. */
struct connection_events {
	/* Both end with connection_finish(), then or later. */
	void (*request)(void *data, const char *text, size_t size);
	void (*refused)(void *data, int error, const struct problem *why);
	void (*drained)(void *data);
	/* The owner calls connection_destroy(). */
	void (*closed)(void *data);
};

struct connection;

/* Takes `fd`, unless it fails. */
struct connection *connection_create(struct connection_pool *pool, int fd,
				     const struct connection_events *events, void *data);
void connection_destroy(struct connection *connection);

/* Takes `text`, and ends it as the request was ended. NULL, for no memory, ends the connection. */
void connection_send(struct connection *connection, char *text);

/* What connection_send() would send. False if the connection has more to do after that. */
bool connection_offer(const struct connection *connection, const char *text,
		      struct shortcut_reply *reply);

/* Whether all that was sent has left. */
bool connection_is_drained(const struct connection *connection);

/* The present request needs no more replies. */
void connection_finish(struct connection *connection);

/* The present request gets replies until the client leaves. */
void connection_begin_stream(struct connection *connection);
