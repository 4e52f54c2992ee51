/* One connection to the daemon: requests out and replies in, each ended by a NUL. */
#pragma once

#include <cJSON.h>

#include "proto/problem.h"

struct channel {
	int fd;     /* -1 while closed */
	int poller; /* an epoll descriptor that holds `fd` while it is open */
	char *output;
	size_t output_size, output_sent;
	char *input; /* never a whole reply, so that a readable `fd` means work */
	size_t input_size;
};

void channel_init(struct channel *channel, int poller);

/* `socket_path` may be NULL. */
int channel_open(struct channel *channel, const char *socket_path, nsec_t deadline,
		 struct problem *why);
void channel_close(struct channel *channel);

/* Sends what it can at once and keeps the rest, so `output` must be NULL. */
int channel_send(struct channel *channel, const char *request, struct problem *why);

/*
 * Goes on sending, and gives the next reply for the caller to delete. Returns -EAGAIN if there is
 * none yet. Any other failure closes the channel.
 */
int channel_poll(struct channel *channel, cJSON **reply, struct problem *why);

/* The same, but waits. It closes the channel at the deadline, or a late reply would be misread. */
int channel_await(struct channel *channel, nsec_t deadline, cJSON **reply, struct problem *why);
