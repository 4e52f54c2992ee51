/* Moments on the monotonic clock, for poll(). */
#pragma once

#include <limits.h>
#include <time.h>

#include "proto/basics.h"

static inline nsec_t deadline_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec;
}

/* A negative time-out gives NEVER. */
static inline nsec_t deadline_in(int timeout_ms)
{
	return timeout_ms < 0 ? NEVER : deadline_now() + timeout_ms * MSEC;
}

/* Rounded up; 0 once it has passed, and -1 for NEVER. */
static inline int deadline_left_ms(nsec_t deadline)
{
	if (deadline == NEVER)
		return -1;
	nsec_t left = (deadline - deadline_now() + MSEC - 1) / MSEC;
	return (int)GREATER(0, LESSER(left, INT_MAX));
}
