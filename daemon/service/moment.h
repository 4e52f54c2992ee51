/* The time, passed in so that a test can run a day in a moment. */
#pragma once

#include <time.h>

#include "bus/clock.h"

struct moment {
	nsec_t now;
	struct timespec wall;
};

static inline nsec_t moment_monotonic(void)
{
	return clock_real()->now(clock_real());
}

static inline struct moment moment_now(void)
{
	struct moment moment = { .now = moment_monotonic() };
	clock_gettime(CLOCK_REALTIME, &moment.wall);
	return moment;
}
