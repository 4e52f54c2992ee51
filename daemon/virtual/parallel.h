/* The 6800 and 8080 buses, with the timing of the SSD1309. */
#pragma once

#include "virtual/pins.h"
#include "virtual/rules.h"

struct parallel {
	nsec_t latched_at;
};

/* Call it before `pin` changes. Returns the byte that the change latches, or -1. */
int parallel_edge(struct parallel *parallel, const struct pins *pins, enum virtual_pin pin,
		  nsec_t now, struct rules *rules);
