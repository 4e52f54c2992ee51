#include "client/lib/address.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include "client/lib/deadline.h"
#include "proto/sockets.h"

static const char *variable(const char *name)
{
	const char *value = secure_getenv(name);

	return value && *value ? value : NULL;
}

void address_list(const char *chosen, struct address_list *list)
{
	const char *runtime_folder = variable("XDG_RUNTIME_DIR");

	if (!chosen)
		chosen = variable("OLEDD_SOCKET");
	list->count = 1;
	snprintf(list->paths[0], PATH_MAX, "%s", chosen ? chosen : SOCKET_SYSTEM_PATH);
	if (!chosen && runtime_folder)
		snprintf(list->paths[list->count++], PATH_MAX, "%s/%s", runtime_folder,
			 SOCKET_USER_NAME);
}

/* A Unix socket with a full backlog cannot be polled; connect() obeys the send time-out. */
static int connect_by(int fd, const struct sockaddr_un *address, nsec_t deadline)
{
	for (;;) {
		int left = deadline_left_ms(deadline);
		struct timeval timeout = { .tv_sec = left / 1000,
					   .tv_usec = left % 1000 * 1000 + 1 };

		if (left >= 0 && setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout)))
			return -errno;
		if (connect(fd, (const struct sockaddr *)address, sizeof(*address)) == 0)
			return 0;
		if (errno != EINTR)
			return -errno;
	}
}

static int connect_to(const char *path, nsec_t deadline)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	size_t length = strlen(path);

	if (length == 0)
		return -ENOENT;
	if (length >= sizeof(address.sun_path))
		return -ENAMETOOLONG;
	memcpy(address.sun_path, path, length);

	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -errno;
	int result = connect_by(fd, &address, deadline);
	if (result < 0) {
		close(fd);
		return result;
	}
	return fd;
}

static int explain(int error, const char *path, struct problem *why)
{
	switch (error) {
	case EACCES:
	case EPERM:
		return problem_set(
			why, EACCES,
			"permission denied on %s: join the group oled with \"sudo usermod -aG oled $USER\", then log in again",
			path);
	case EAGAIN:
		return problem_set(
			why, ETIMEDOUT,
			"oledd accepts no connection on %s: see \"systemctl status oledd\"", path);
	default:
		return problem_set(why, error, "cannot connect to %s: %s", path, strerror(error));
	}
}

int address_connect(const struct address_list *list, nsec_t deadline, struct problem *why)
{
	int refusal = 0;

	for (int i = 0; i < list->count; i++) {
		int fd = connect_to(list->paths[i], deadline);

		if (fd >= 0)
			return fd;
		if (!refusal && fd != -ENOENT && fd != -ECONNREFUSED)
			refusal = explain(-fd, list->paths[i], why);
	}
	if (refusal)
		return refusal;
	return problem_set(
		why, ECONNREFUSED,
		"oledd is not running (nothing listens on %s%s%s): start it with \"sudo systemctl start oledd\"",
		list->paths[0], list->count > 1 ? " or " : "",
		list->count > 1 ? list->paths[1] : "");
}
