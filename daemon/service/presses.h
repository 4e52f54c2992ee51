/* One button in the loop: debounced, and looked for again while its chip is missing. */
#pragma once

#include <ev.h>

#include "bus/wiring.h"

struct presses;

/* Copies `spec`. `panel` is for the log. NULL: no memory. */
struct presses *presses_create(struct ev_loop *loop, const struct line_spec *spec,
			       const char *panel, void (*on_press)(void *data), void *data);
void presses_destroy(struct presses *presses);
