/* Other programs. Each runs in a session of its own, where Ctrl-C does not cut it short. */
#pragma once

#include <sys/types.h>

#include "proto/problem.h"

struct child {
	pid_t pid;  /* 0 once it has been waited for */
	int output; /* holds what it writes to standard output and error */
};

/* `arguments` ends with NULL. The child gets SIGTERM if this process dies first. */
int child_start(struct child *child, const char *const arguments[], struct problem *why);

bool child_has_ended(const struct child *child);

/*
 * Waits for it. If it failed, this gives -ECHILD with its last line as the message. Otherwise
 * *output, unless `output` is NULL, is for the caller to free.
 */
int child_finish(struct child *child, char **output, struct problem *why);

int child_run(const char *const arguments[], char **output, struct problem *why);
