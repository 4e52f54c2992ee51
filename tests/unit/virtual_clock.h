/* A clock on which sleeping takes no time. */
#pragma once

#include "bus/clock.h"

struct virtual_clock {
	struct clock clock;
	nsec_t now;
};

static inline nsec_t virtual_clock_now(struct clock *clock)
{
	return ((struct virtual_clock *)clock)->now;
}

static inline void virtual_clock_sleep_until(struct clock *clock, nsec_t deadline)
{
	struct virtual_clock *self = (struct virtual_clock *)clock;
	self->now = GREATER(self->now, deadline);
}

static inline struct virtual_clock virtual_clock_at(nsec_t now)
{
	return (struct virtual_clock){ { virtual_clock_now, virtual_clock_sleep_until }, now };
}
