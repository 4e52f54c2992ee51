/* The methods that change a display, each applied whole or not at all. No I/O, no clock. */
#pragma once

#include "service/display.h"

struct request {
	struct display *display;
	const cJSON *parameters; /* an object with known names, or NULL */
	struct caller caller;
	struct moment moment;

	/* Configure calls it, if it is set, before it applies settings that are to be saved. */
	int (*save)(void *data, const struct tuning *tuning, struct problem *why);
	void *save_data;
};

/* Each returns a negative errno, or when to reply. */
enum { REPLY_NOW, REPLY_WHEN_ON_GLASS };

int requests_draw(const struct request *request, struct problem *why);
int requests_update(const struct request *request, struct problem *why);
int requests_clear(const struct request *request, struct problem *why);
int requests_set_power(const struct request *request, struct problem *why);
int requests_wake(const struct request *request, struct problem *why);
int requests_configure(const struct request *request, struct problem *why);
