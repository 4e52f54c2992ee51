#include "service/connection.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "proto/quota.h"
#include "service/inbox.h"

enum { SMALL_BACKLOG = 4096, ALL_BACKLOGS = 512 * 1024, STREAM_BUFFER = 32 * 1024 };
enum { READS_A_TURN = 16 };

#define HANGUP_CHECK_PERIOD 2.0

struct connection {
	struct connection_pool *pool;
	struct ev_loop *loop;
	const struct connection_events *events;
	void *data;
	int fd;
	ev_io reader, writer;
	ev_idle turn;
	ev_timer hangup_check;

	struct inbox inbox;
	struct claim claim;
	bool was_evicted;

	const char *ending; /* of replies */
	size_t ending_size;
	char *unsent;
	size_t unsent_size;

	bool is_busy, streams;
	bool has_ended; /* the client sends no more */
	bool is_deaf;   /* it takes no more; what it sent is still carried out */
};

static bool is_over(const struct connection *connection)
{
	if (connection->streams)
		return connection->is_deaf;
	return connection->has_ended && !connection->is_busy && !connection->unsent &&
	       connection->inbox.start == connection->inbox.end;
}

static bool can_take_request(const struct connection *connection)
{
	return !connection->is_busy && !connection->unsent &&
	       (inbox_has_news(&connection->inbox) || connection->has_ended ||
		connection->was_evicted);
}

/* Sets the watchers by the state. */
static void arrange(struct connection *connection)
{
	if (!connection->has_ended && !connection->claim.waits &&
	    !inbox_has_news(&connection->inbox))
		ev_io_start(connection->loop, &connection->reader);
	else
		ev_io_stop(connection->loop, &connection->reader);

	if (can_take_request(connection) || is_over(connection))
		ev_idle_start(connection->loop, &connection->turn);
	else
		ev_idle_stop(connection->loop, &connection->turn);
}

static void shrink_inbox(struct connection *connection)
{
	inbox_shrink(&connection->inbox);
	room_release(&connection->pool->room, &connection->claim);
}

static void drop_unsent(struct connection *connection)
{
	ev_io_stop(connection->loop, &connection->writer);
	connection->pool->unsent_bytes -= connection->unsent_size;
	free(connection->unsent);
	connection->unsent = NULL;
	connection->unsent_size = 0;
}

/* After a reply is lost, no later one could be matched to its request. */
static void go_deaf(struct connection *connection)
{
	drop_unsent(connection);
	connection->is_deaf = true;
	shutdown(connection->fd, SHUT_WR);
}

static void refuse(struct connection *connection, bool was_evicted)
{
	struct problem why;

	if (was_evicted)
		problem_set(
			&why, E2BIG,
			"this large request stalled while others waited for the limited memory that they share; send it in one go");
	else
		problem_set(&why, E2BIG, "a request may have at most %d bytes (the limit of 1 MiB)",
			    LIMIT_REQUEST_BYTES);
	connection->is_busy = true;
	connection->events->refused(connection->data, -E2BIG, &why);
}

/* Returns false if none is whole yet. */
static bool take_request(struct connection *connection)
{
	struct inbox_request request;

	if (connection->was_evicted) {
		connection->was_evicted = false;
		refuse(connection, true);
		return true;
	}
	int result = inbox_take(&connection->inbox, connection->has_ended, &request);
	if (result < 0)
		refuse(connection, false);
	if (result > 0) {
		connection->ending = request.terminator ? "\n" : "";
		connection->ending_size = 1;
		connection->is_busy = true;
		connection->events->request(connection->data, request.text, request.size);
	}
	if (connection->streams)
		inbox_release(&connection->inbox);
	if (result != 0 || connection->inbox.start == connection->inbox.end)
		shrink_inbox(connection);
	return result != 0;
}

static void end_turn(struct connection *connection)
{
	if (is_over(connection))
		connection->events->closed(connection->data);
	else
		arrange(connection);
}

static void take_turn(struct connection *connection)
{
	if (can_take_request(connection))
		take_request(connection);
	end_turn(connection);
}

static void on_turn(struct ev_loop *loop, ev_idle *watcher, int events)
{
	(void)loop, (void)events;
	take_turn(watcher->data);
}

/* A client may close its sending half and go on listening; libev cannot tell when it then goes. */
static void check_hangup(struct connection *connection)
{
	struct pollfd state = { .fd = connection->fd };

	if (poll(&state, 1, 0) > 0)
		go_deaf(connection);
	else if (!ev_is_active(&connection->hangup_check))
		ev_timer_again(connection->loop, &connection->hangup_check);
}

static void on_hangup_check(struct ev_loop *loop, ev_timer *timer, int events)
{
	(void)loop, (void)events;
	check_hangup(timer->data);
	take_turn(timer->data);
}

/* Returns whether more may be waiting. */
static bool receive(struct connection *connection)
{
	size_t wanted = inbox_wanted_capacity(&connection->inbox) - INBOX_SMALL, size = 0;

	if (wanted && !room_ask(&connection->pool->room, &connection->claim, wanted))
		return false;
	char *space = inbox_make_room(&connection->inbox, &size);
	ssize_t received = space ? read(connection->fd, space, size) : 0;

	if (received > 0 && !connection->streams)
		inbox_add(&connection->inbox, (size_t)received);
	if (received == 0 || (received < 0 && errno != EAGAIN && errno != EINTR))
		connection->has_ended = true;
	if (connection->has_ended && connection->streams)
		check_hangup(connection);
	return received == INBOX_SMALL;
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
	struct connection *connection = watcher->data;

	(void)loop, (void)events;
	for (int reads = 1; receive(connection) && reads < READS_A_TURN; reads++)
		if (!can_take_request(connection) || take_request(connection)) {
			end_turn(connection);
			return;
		}
	take_turn(connection);
}

static void on_granted(struct claim *claim)
{
	arrange(claim->data);
}

static void on_evicted(struct claim *claim)
{
	struct connection *connection = claim->data;

	inbox_abandon(&connection->inbox);
	connection->was_evicted = true;
	shrink_inbox(connection);
	arrange(connection);
}

/* Returns how many bytes left; all of them if the client has gone. */
static size_t transmit(struct connection *connection, const char *bytes, size_t size)
{
	ssize_t sent = send(connection->fd, bytes, size, MSG_NOSIGNAL);

	if (sent >= 0)
		return (size_t)sent;
	if (errno == EAGAIN || errno == EINTR)
		return 0;
	connection->is_deaf = true;
	return size;
}

static void on_writable(struct ev_loop *loop, ev_io *watcher, int events)
{
	struct connection *connection = watcher->data;
	size_t sent = transmit(connection, connection->unsent, connection->unsent_size);

	(void)loop, (void)events;
	connection->unsent_size -= sent;
	connection->pool->unsent_bytes -= sent;
	memmove(connection->unsent, connection->unsent + sent, connection->unsent_size);
	if (connection->unsent_size)
		return;
	drop_unsent(connection);
	connection->events->drained(connection->data);
	arrange(connection);
}

static void keep_unsent(struct connection *connection, const char *bytes, size_t size)
{
	size_t total = connection->unsent_size + size;
	bool fits = total <= SMALL_BACKLOG || connection->pool->unsent_bytes + size <= ALL_BACKLOGS;
	char *unsent = fits ? realloc(connection->unsent, total) : NULL;

	if (!unsent) {
		go_deaf(connection);
		return;
	}
	memcpy(unsent + connection->unsent_size, bytes, size);
	connection->unsent = unsent;
	connection->unsent_size = total;
	connection->pool->unsent_bytes += size;
	ev_io_start(connection->loop, &connection->writer);
}

void connection_send(struct connection *connection, char *text)
{
	size_t length = text ? strlen(text) : 0, size = length + connection->ending_size;
	char *reply = text ? realloc(text, size) : NULL;

	if (!reply) {
		free(text);
		go_deaf(connection);
	} else if (!connection->is_deaf) {
		memcpy(reply + length, connection->ending, connection->ending_size);
		size_t sent = connection->unsent ? 0 : transmit(connection, reply, size);
		if (sent < size)
			keep_unsent(connection, reply + sent, size - sent);
	}
	free(reply);
	arrange(connection);
}

bool connection_offer(const struct connection *connection, const char *text,
		      struct shortcut_reply *reply)
{
	size_t length = strlen(text);

	*reply =
		(struct shortcut_reply){ connection->fd, .size = length + connection->ending_size };
	if (!connection_is_drained(connection) || connection->has_ended ||
	    inbox_has_news(&connection->inbox) || reply->size > sizeof reply->bytes)
		return false;
	memcpy(mempcpy(reply->bytes, text, length), connection->ending, connection->ending_size);
	return true;
}

bool connection_is_drained(const struct connection *connection)
{
	return !connection->unsent && !connection->is_deaf;
}

void connection_finish(struct connection *connection)
{
	connection->is_busy = connection->streams = false;
	ev_timer_stop(connection->loop, &connection->hangup_check);
	arrange(connection);
}

void connection_begin_stream(struct connection *connection)
{
	int size = STREAM_BUFFER;

	/* What waits in the kernel is already old when a slow reader gets to it. */
	setsockopt(connection->fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
	connection->streams = true;
	if (connection->has_ended)
		check_hangup(connection);
}

struct connection *connection_create(struct connection_pool *pool, int fd,
				     const struct connection_events *events, void *data)
{
	struct connection *connection = malloc(sizeof *connection);
	if (!connection)
		return NULL;
	*connection = (struct connection){
		.pool = pool,
		.loop = pool->room.loop,
		.events = events,
		.data = data,
		.fd = fd,
		.claim = { .granted = on_granted, .evicted = on_evicted, .data = connection },
		/* Until a request has ended, a newline and a NUL suit either kind of client. */
		.ending = "\n",
		.ending_size = 2,
	};
	ev_io_init(&connection->reader, on_readable, fd, EV_READ);
	ev_io_init(&connection->writer, on_writable, fd, EV_WRITE);
	ev_timer_init(&connection->hangup_check, on_hangup_check, 0, HANGUP_CHECK_PERIOD);
	ev_idle_init(&connection->turn, on_turn);
	/* At a lower priority it would wait for as long as any other client is busy. */
	ev_set_priority(&connection->turn, EV_MAXPRI);
	connection->reader.data = connection->writer.data = connection;
	connection->turn.data = connection->hangup_check.data = connection;
	arrange(connection);
	return connection;
}

void connection_destroy(struct connection *connection)
{
	if (!connection)
		return;
	room_release(&connection->pool->room, &connection->claim);
	inbox_release(&connection->inbox);
	drop_unsent(connection);
	ev_io_stop(connection->loop, &connection->reader);
	ev_idle_stop(connection->loop, &connection->turn);
	ev_timer_stop(connection->loop, &connection->hangup_check);
	close(connection->fd);
	free(connection);
}
