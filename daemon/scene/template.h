/* Text with live values: "{hostname} at {time:%H:%M}". A brace itself is written twice. */
#pragma once

#include "scene/live.h"

enum { TEMPLATE_MOST_BYTES = 1024, TEMPLATE_MOST_VALUES = 16 };
enum { TEMPLATE_TEXT_BYTES = TEMPLATE_MOST_BYTES + TEMPLATE_MOST_VALUES * LIVE_TEXT_BYTES };

/* -EINVAL. The template has at most TEMPLATE_MOST_BYTES. */
int template_check(const char *template, struct problem *why);

/* For a template that has passed the check. */
void template_fill(const char *template, struct live *live, struct live_moment *moment,
		   char out[TEMPLATE_TEXT_BYTES]);
