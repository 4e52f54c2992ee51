#include "client/lib/channel.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "client/lib/address.h"
#include "client/lib/deadline.h"
#include "client/lib/reply.h"
#include "proto/json.h"
#include "proto/quota.h"

enum { READ_BYTES = 16384 };

void channel_init(struct channel *channel, int poller)
{
	*channel = (struct channel){ .fd = -1, .poller = poller };
}

static int set_interest(const struct channel *channel, int operation, uint32_t events)
{
	struct epoll_event event = { .events = events };

	return epoll_ctl(channel->poller, operation, channel->fd, &event) < 0 ? -errno : 0;
}

int channel_open(struct channel *channel, const char *socket_path, nsec_t deadline,
		 struct problem *why)
{
	struct address_list list;

	address_list(socket_path, &list);
	int fd = address_connect(&list, deadline, why);
	if (fd < 0)
		return fd;
	channel->fd = fd;

	int result = set_interest(channel, EPOLL_CTL_ADD, EPOLLIN);
	if (result < 0) {
		channel_close(channel);
		return problem_set(why, -result, "cannot poll the socket: %s", strerror(-result));
	}
	return 0;
}

void channel_close(struct channel *channel)
{
	if (channel->fd >= 0) {
		/* Closing alone would leave it in the poller while a forked child holds it. */
		set_interest(channel, EPOLL_CTL_DEL, 0);
		close(channel->fd);
	}
	free(channel->output);
	free(channel->input);
	channel_init(channel, channel->poller);
}

/* A failure is left for reading to find, since the daemon may have said why it hung up. */
static void flush(struct channel *channel)
{
	ssize_t sent =
		send(channel->fd, channel->output + channel->output_sent,
		     channel->output_size - channel->output_sent, MSG_DONTWAIT | MSG_NOSIGNAL);

	if (sent >= 0)
		channel->output_sent += (size_t)sent;
	else if (errno != EAGAIN && errno != EINTR)
		channel->output_sent = channel->output_size;

	if (channel->output_sent == channel->output_size) {
		free(channel->output);
		channel->output = NULL;
	}
	set_interest(channel, EPOLL_CTL_MOD, channel->output ? EPOLLIN | EPOLLOUT : EPOLLIN);
}

int channel_send(struct channel *channel, const char *request, struct problem *why)
{
	channel->output = strdup(request);
	if (!channel->output)
		return problem_no_memory(why);
	channel->output_size = strlen(request) + 1;
	channel->output_sent = 0;
	flush(channel);
	return 0;
}

/* Reads no further than the end of one reply. */
static int read_more(struct channel *channel, struct problem *why)
{
	if (channel->input_size > LIMIT_REQUEST_BYTES)
		return reply_nonsense(why, "a reply that does not end");
	char *input = realloc(channel->input, channel->input_size + READ_BYTES);
	if (!input)
		return problem_no_memory(why);
	channel->input = input;

	char *fresh = input + channel->input_size;
	ssize_t size = recv(channel->fd, fresh, READ_BYTES, MSG_DONTWAIT | MSG_PEEK);
	if (size > 0) {
		const char *end = memchr(fresh, '\0', (size_t)size);

		size = recv(channel->fd, fresh, end ? end - fresh + 1 : size, MSG_DONTWAIT);
	}
	if (size < 0 && (errno == EAGAIN || errno == EINTR))
		return -EAGAIN;
	if (size <= 0)
		return problem_set(why, ECONNRESET,
				   "oledd closed the connection: it has stopped or is restarting");
	channel->input_size += (size_t)size;
	return 0;
}

static int read_reply(struct channel *channel, cJSON **reply, struct problem *why)
{
	do {
		int result = read_more(channel, why);

		if (result < 0)
			return result;
	} while (channel->input[channel->input_size - 1] != '\0');

	int result = json_parse(channel->input, channel->input_size - 1, reply, why);
	channel->input_size = 0;
	if (result < 0 && result != -ENOMEM)
		return reply_nonsense(why, "something that is not JSON");
	return result;
}

int channel_poll(struct channel *channel, cJSON **reply, struct problem *why)
{
	if (channel->output)
		flush(channel);

	int result = read_reply(channel, reply, why);
	if (result < 0 && result != -EAGAIN)
		channel_close(channel);
	return result;
}

int channel_await(struct channel *channel, nsec_t deadline, cJSON **reply, struct problem *why)
{
	int left;

	do {
		struct pollfd ready = { channel->fd, channel->output ? POLLIN | POLLOUT : POLLIN,
					0 };

		left = deadline_left_ms(deadline);
		poll(&ready, 1, left);

		int result = channel_poll(channel, reply, why);
		if (result != -EAGAIN)
			return result;
	} while (left != 0);

	channel_close(channel);
	return problem_set(why, ETIMEDOUT,
			   "oledd did not answer in time: see \"systemctl status oledd\"");
}
