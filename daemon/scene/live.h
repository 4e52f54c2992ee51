/* Live values of this machine, read only when something visible asks for them. */
#pragma once

#include <time.h>

#include "proto/problem.h"

struct live;

enum live_value {
	LIVE_TIME,
	LIVE_DATE,
	LIVE_HOSTNAME,
	LIVE_IP,
	LIVE_UPTIME,
	LIVE_CPU,
	LIVE_LOAD,
	LIVE_TEMPERATURE,
	LIVE_MEMORY,
	LIVE_DISK,
	LIVE_NET_RX,
	LIVE_NET_TX,
	LIVE_COUNT,
};

/* As in "ip:eth0". */
struct live_name {
	enum live_value value;
	char argument[44];
};

/* The moment of a reading. `next` is lowered to when that reading may change. */
struct live_moment {
	nsec_t now;
	struct timespec wall;
	nsec_t next;
};

enum { LIVE_TEXT_BYTES = 128 };

/* `root` goes before /proc and /sys: "" except in tests. */
struct live *live_create(const char *root);
void live_destroy(struct live *live);

/* Both fail with -EINVAL. A source has to be a number. */
int live_parse(const char *text, size_t length, struct live_name *name, struct problem *why);
int live_parse_source(const char *text, struct live_name *name, struct problem *why);

/* NAN if this machine has none. */
double live_number(struct live *live, const struct live_name *name, struct live_moment *moment);

/* With its unit; a dash if this machine has none. */
void live_text(struct live *live, const struct live_name *name, struct live_moment *moment,
	       char out[LIVE_TEXT_BYTES]);

/* Whether it runs from 0 to 100. */
bool live_is_percent(const struct live_name *name);
