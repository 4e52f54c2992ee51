/* The system's oledd, through systemctl. */
#pragma once

#include <sys/types.h>

#include "proto/problem.h"

/* Start it as zeros. */
struct service {
	pid_t keeper; /* while the service is paused */
	int lifeline;
};

bool service_is_running(void);

/*
 * Stops the service and its socket. They start again at service_resume(), or when this process
 * and its children have ended in any way at all.
 */
int service_pause(struct service *service, struct problem *why);

/* Does nothing unless it is paused. Every child must have ended. */
void service_resume(struct service *service);

/* Starts it if it is not running. */
int service_reload(struct problem *why);
