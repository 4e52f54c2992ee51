#include "service/clients.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "service/methods.h"
#include "service/timer.h"
#include "service/varlink.h"

#define ACCEPT_PAUSE (100 * MSEC)

enum { ACCEPTS_A_TURN = 16 };

struct client {
	struct clients *clients;
	struct caller caller;
	struct pending pending; /* has the connection */
	LIST_ENTRY(client) link;
};

struct clients {
	struct ev_loop *loop;
	struct outputs *outputs;
	struct connection_pool pool;
	LIST_HEAD(, client) all;
	uint64_t last_number;
	ev_io acceptor;
	ev_timer pause;
	struct log_limit complaints;
};

static void on_request(void *data, const char *text, size_t size)
{
	struct client *client = data;
	methods_call(client->clients->outputs, &client->caller, &client->pending, text, size);
}

static void on_refused(void *data, int error, const struct problem *why)
{
	struct client *client = data;
	connection_send(client->pending.connection, varlink_error(error, why));
	connection_finish(client->pending.connection);
}

static void on_drained(void *data)
{
	struct client *client = data;
	pending_resume(&client->pending);
}

static void on_closed(void *data)
{
	struct client *client = data;
	struct outputs *outputs = client->clients->outputs;

	for (size_t i = 0; i < outputs->count; i++)
		if (screens_disconnect(outputs->all[i]->display->screens,
				       client->caller.connection))
			output_touch(outputs->all[i]);
	pending_cancel(&client->pending);
	connection_destroy(client->pending.connection);
	LIST_REMOVE(client, link);
	free(client);
}

static const struct connection_events events = { on_request, on_refused, on_drained, on_closed };

static int check_share(const struct clients *clients, const struct caller *caller,
		       struct problem *why)
{
	const struct client *client;
	int own = 0, left = LIMIT_CONNECTIONS;

	LIST_FOREACH(client, &clients->all, link) {
		own += client->caller.uid == caller->uid;
		left--;
	}
	if (left == 0)
		return problem_set(why, E2BIG,
				   "oledd has its limit of %d connections; close one first",
				   LIMIT_CONNECTIONS);
	if (!caller->trusted && own >= left)
		return problem_set(
			why, E2BIG,
			"you have %d connections, your share of the limit of %d; close one first",
			own, LIMIT_CONNECTIONS);
	return 0;
}

static int admit(struct clients *clients, int fd, struct problem *why)
{
	struct ucred peer;
	socklen_t size = sizeof peer;

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) < 0)
		return problem_set(why, EACCES, "cannot tell who you are: %s", strerror(errno));
	struct caller caller = { .uid = peer.uid,
				 .trusted = peer.uid == 0 || peer.uid == geteuid(),
				 .connection = ++clients->last_number };
	int result = check_share(clients, &caller, why);
	if (result < 0)
		return result;

	struct client *client = calloc(1, sizeof *client);
	if (client)
		client->pending.connection = connection_create(&clients->pool, fd, &events, client);
	if (!client || !client->pending.connection) {
		free(client);
		return problem_no_memory(why);
	}
	client->clients = clients;
	client->caller = caller;
	LIST_INSERT_HEAD(&clients->all, client, link);
	return 0;
}

static void turn_away(int fd, int error, const struct problem *why)
{
	char *reply = varlink_error(error, why);

	/* A newline and a NUL suit either kind of client. */
	if (reply && send(fd, reply, strlen(reply), MSG_NOSIGNAL) > 0)
		send(fd, "\n", 2, MSG_NOSIGNAL);
	free(reply);
	close(fd);
}

/* Without descriptors the socket stays readable, and the loop would spin. */
static void pause_accepting(struct clients *clients, int error)
{
	nsec_t now = moment_monotonic();

	if (log_limit_allows(&clients->complaints, now))
		log_line(LOG_WARNING, "new clients must wait: %s", strerror(error));
	ev_io_stop(clients->loop, &clients->acceptor);
	timer_set_deadline(clients->loop, &clients->pause, now + ACCEPT_PAUSE);
}

static void on_pause_over(struct ev_loop *loop, ev_timer *timer, int revents)
{
	struct clients *clients = timer->data;

	(void)revents;
	ev_io_start(loop, &clients->acceptor);
}

static void on_acceptable(struct ev_loop *loop, ev_io *watcher, int revents)
{
	struct problem why;

	(void)loop, (void)revents;
	for (int i = 0; i < ACCEPTS_A_TURN; i++) {
		int fd = accept4(watcher->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
		if (fd < 0) {
			if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED)
				pause_accepting(watcher->data, errno);
			return;
		}
		int result = admit(watcher->data, fd, &why);
		if (result < 0)
			turn_away(fd, result, &why);
	}
}

struct clients *clients_create(struct ev_loop *loop, int listener, struct outputs *outputs)
{
	struct clients *clients = malloc(sizeof *clients);
	if (!clients)
		return NULL;
	*clients = (struct clients){ .loop = loop, .outputs = outputs };
	room_init(&clients->pool.room, loop);
	ev_io_init(&clients->acceptor, on_acceptable, listener, EV_READ);
	/* Connections that have closed give up their places first. */
	ev_set_priority(&clients->acceptor, -1);
	ev_init(&clients->pause, on_pause_over);
	clients->acceptor.data = clients->pause.data = clients;
	ev_io_start(loop, &clients->acceptor);
	return clients;
}

void clients_destroy(struct clients *clients)
{
	if (!clients)
		return;
	for (struct client *client = LIST_FIRST(&clients->all), *next; client; client = next) {
		next = LIST_NEXT(client, link);
		on_closed(client);
	}
	ev_io_stop(clients->loop, &clients->acceptor);
	ev_timer_stop(clients->loop, &clients->pause);
	free(clients);
}
