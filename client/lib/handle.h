/* What is behind `struct olectl`. */
#pragma once

#include "client/lib/channel.h"
#include "client/lib/public.h"

/* A call with `more`. It occupies a connection, so it has its own. */
struct subscription {
	struct channel channel;
	olectl_event_handler on_event;
	olectl_trace_handler on_trace;
	void *data;
};

struct olectl {
	char *socket_path, *panel;
	int timeout_ms;
	enum olectl_wait wait;
	struct problem why;

	int poller;
	struct channel calls;
	struct subscription watch, trace;

	/* Requests that did not wait, and the first of them to fail since the last dispatch. */
	size_t unanswered;
	int late_error;
	struct problem late_why;
};
