#include "client/cli/setup/child.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "proto/textfile.h"

enum { MOST_OUTPUT = 1 << 20, EXIT_NOT_RUN = 127 };

static _Noreturn void become(const char *const arguments[], int output, pid_t parent)
{
	/* If setup is itself run by a service, these belong to that. */
	static const char *const inherited[] = { "NOTIFY_SOCKET",   "WATCHDOG_USEC",
						 "JOURNAL_STREAM",  "LISTEN_FDS",
						 "STATE_DIRECTORY", "RUNTIME_DIRECTORY" };
	sigset_t none;

	setsid();
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	if (getppid() != parent)
		_exit(EXIT_NOT_RUN);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	for (size_t i = 0; i < COUNT_OF(inherited); i++)
		unsetenv(inherited[i]);
	dup2(output, STDOUT_FILENO);
	dup2(output, STDERR_FILENO);

	union {
		const char *const *given;
		char *const *wanted;
	} list = { arguments };
	execvp(arguments[0], list.wanted);
	dprintf(STDERR_FILENO, "cannot run %s: %s\n", arguments[0], strerror(errno));
	_exit(EXIT_NOT_RUN);
}

int child_start(struct child *child, const char *const arguments[], struct problem *why)
{
	pid_t parent = getpid();
	int output = memfd_create("output", MFD_CLOEXEC);
	pid_t pid = output < 0 ? -1 : fork();

	if (pid == 0)
		become(arguments, output, parent);
	if (pid > 0) {
		*child = (struct child){ pid, output };
		return 0;
	}

	int result = problem_set(why, errno, "cannot run %s: %s", arguments[0], strerror(errno));
	if (output >= 0)
		close(output);
	return result;
}

bool child_has_ended(const struct child *child)
{
	siginfo_t state = { 0 };

	return waitid(P_PID, (id_t)child->pid, &state, WEXITED | WNOHANG | WNOWAIT) < 0 ||
	       state.si_pid != 0;
}

static const char *last_line(char *text)
{
	size_t size = strlen(text);

	while (size > 0 && text[size - 1] == '\n')
		text[--size] = '\0';
	return strrchr(text, '\n') ? strrchr(text, '\n') + 1 : text;
}

int child_finish(struct child *child, char **output, struct problem *why)
{
	char *text = NULL;
	size_t size;
	int status = -1;

	while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR)
		continue;
	child->pid = 0;
	lseek(child->output, 0, SEEK_SET);

	int result = textfile_read_bytes(child->output, MOST_OUTPUT, &text, &size, why);
	close(child->output);
	if (result == 0 && status != 0)
		result = problem_set(why, ECHILD, "%s",
				     size ? last_line(text) : "it gave no reason");
	if (result == 0 && output)
		*output = text;
	else
		free(text);
	return result;
}

int child_run(const char *const arguments[], char **output, struct problem *why)
{
	struct child child = { 0 };
	int result = child_start(&child, arguments, why);

	return result < 0 ? result : child_finish(&child, output, why);
}
