#include "care/daytime.h"

int daytime_minute(struct daytime *daytime, struct timespec wall)
{
	time_t wall_minute = wall.tv_sec / 60;
	if (!daytime->known || daytime->wall_minute != wall_minute) {
		struct tm local = { 0 };
		/* localtime_r() alone would not notice that the machine's time zone was changed. */
		tzset();
		localtime_r(&wall.tv_sec, &local);
		*daytime = (struct daytime){ true, wall_minute, local.tm_hour * 60 + local.tm_min };
	}
	return daytime->minute_of_day;
}

nsec_t daytime_next_minute(nsec_t now, struct timespec wall)
{
	return now + MINUTE - (wall.tv_sec % 60 * SECOND + wall.tv_nsec);
}
