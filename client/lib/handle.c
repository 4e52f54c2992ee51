#include "client/lib/handle.h"

#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { DEFAULT_TIMEOUT_MS = 10000 };

struct olectl *olectl_new(const char *socket_path)
{
	struct olectl *oled = calloc(1, sizeof(*oled));

	if (!oled)
		return NULL;
	oled->timeout_ms = DEFAULT_TIMEOUT_MS;
	oled->socket_path = socket_path ? strdup(socket_path) : NULL;
	oled->poller = epoll_create1(EPOLL_CLOEXEC);
	channel_init(&oled->calls, oled->poller);
	channel_init(&oled->watch.channel, oled->poller);
	channel_init(&oled->trace.channel, oled->poller);
	if (oled->poller < 0 || (socket_path && !oled->socket_path)) {
		olectl_free(oled);
		return NULL;
	}
	return oled;
}

void olectl_free(struct olectl *oled)
{
	if (!oled)
		return;

	/* A forked child shares the poller, and must not take its parent's sockets out of it. */
	oled->calls.poller = oled->watch.channel.poller = oled->trace.channel.poller = -1;
	channel_close(&oled->calls);
	channel_close(&oled->watch.channel);
	channel_close(&oled->trace.channel);
	if (oled->poller >= 0)
		close(oled->poller);
	free(oled->socket_path);
	free(oled->panel);
	free(oled);
}

int olectl_set_panel(struct olectl *oled, const char *name)
{
	char *copy = name ? strdup(name) : NULL;

	if (name && !copy)
		return problem_no_memory(&oled->why);
	free(oled->panel);
	oled->panel = copy;
	return 0;
}

void olectl_set_timeout(struct olectl *oled, int timeout_ms)
{
	oled->timeout_ms = timeout_ms;
}

void olectl_set_wait(struct olectl *oled, enum olectl_wait wait)
{
	oled->wait = wait;
}

const char *olectl_error_message(const struct olectl *oled)
{
	return oled->why.message;
}

const char *olectl_error_field(const struct olectl *oled)
{
	return oled->why.field;
}

int olectl_get_fd(const struct olectl *oled)
{
	return oled->poller;
}
