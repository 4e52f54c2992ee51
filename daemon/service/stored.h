/* The files in which a display outlasts the daemon, as text. docs/architecture.md has formats. */
#pragma once

#include "service/display.h"

/* Each gives a string for the caller to free, or NULL without memory. */
char *stored_format_screen(const struct screen *screen, struct moment moment);
char *stored_format_power(enum power held);
char *stored_format_settings(const struct tuning *tuning, const struct settings *in_file);

struct stored_file {
	const char *text;
	size_t size;
	size_t slot; /* a screen's */
	struct moment moment;
};

/* Each changes nothing if it fails. */
typedef int stored_parser(struct display *display, const struct stored_file *file,
			  struct problem *why);
stored_parser stored_parse_screen, stored_parse_power, stored_parse_settings, stored_parse_wear;
