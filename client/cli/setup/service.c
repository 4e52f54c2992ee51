#include "client/cli/setup/service.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/cli/output.h"
#include "client/cli/setup/child.h"

static int systemctl(const char *verb, bool socket_too, struct problem *why)
{
	const char *const arguments[] = { "systemctl",
					  "--no-ask-password",
					  verb,
					  "oledd.service",
					  socket_too ? "oledd.socket" : NULL,
					  NULL };

	return child_run(arguments, NULL, why);
}

bool service_is_running(void)
{
	struct problem ignored;

	return systemctl("is-active", false, &ignored) == 0;
}

/* Nobody writes to the pipe: the read ends when the last process that holds it open has gone. */
static _Noreturn void keep_promise(int pipe_end)
{
	struct problem why;
	char byte;

	setsid();
	while (read(pipe_end, &byte, 1) < 0 && errno == EINTR)
		continue;
	if (systemctl("start", true, &why) < 0)
		output_notice(
			"the service did not start again (%s): run \"sudo systemctl start oledd\"",
			why.message);
	_exit(EXIT_SUCCESS);
}

static int start_keeper(struct service *service)
{
	int ends[2];

	/* Children inherit it, so that the service waits until our own oledd has let go. */
	if (pipe(ends) < 0)
		return -errno;

	pid_t keeper = fork();
	int result = keeper < 0 ? -errno : 0;
	if (keeper <= 0)
		close(ends[1]);
	if (keeper == 0)
		keep_promise(ends[0]);
	close(ends[0]);
	if (keeper > 0)
		*service = (struct service){ keeper, ends[1] };
	return result;
}

int service_pause(struct service *service, struct problem *why)
{
	int result = start_keeper(service);

	if (result < 0)
		return problem_set(why, -result, "cannot start a process: %s", strerror(-result));
	/* The socket too, or the next client would start the service again. */
	result = systemctl("stop", true, why);
	return result < 0 ? problem_prefix(why, result, "cannot stop the service; try sudo") : 0;
}

void service_resume(struct service *service)
{
	if (!service->keeper)
		return;
	close(service->lifeline);
	while (waitpid(service->keeper, NULL, 0) < 0 && errno == EINTR)
		continue;
	service->keeper = 0;
}

int service_reload(struct problem *why)
{
	return systemctl("reload-or-restart", false, why);
}
