/* The local time of day, to the minute. */
#pragma once

#include <time.h>

#include "proto/basics.h"

/* Starts as all zeros. */
struct daytime {
	bool known;
	time_t wall_minute;
	int minute_of_day;
};

/* Minutes after local midnight. Asks the time zone again only when the minute has changed. */
int daytime_minute(struct daytime *daytime, struct timespec wall);

/* When the wall clock's minute next changes, on the monotonic clock. */
nsec_t daytime_next_minute(nsec_t now, struct timespec wall);
