/* The keys that name GPIO lines, and which lines two roles or two panels may have in common. */
#pragma once

#include "config/section.h"

/* Ended by NULL. */
extern const char *const lines_keys[];

/* Fills the lines and buttons of a panel whose bus is known. */
int lines_parse(const struct section *section, struct panel_config *panel, struct problem *why);

/* Refuses a line of `section` that `earlier` uses too, unless they can share it. */
int lines_check_sharing(const struct section *section, const struct section *earlier,
			struct problem *why);
