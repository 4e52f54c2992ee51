/* Time behind two functions, so that a test runs a day in a moment. */
#pragma once

#include "proto/basics.h"

struct clock {
	nsec_t (*now)(struct clock *clock);
	void (*sleep_until)(struct clock *clock, nsec_t deadline);
};

/* CLOCK_MONOTONIC */
struct clock *clock_real(void);

static inline void clock_wait(struct clock *clock, nsec_t duration)
{
	clock->sleep_until(clock, clock->now(clock) + duration);
}
