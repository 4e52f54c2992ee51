/* The rules on VDD, VCC and reset. Those on a pin that the host does not drive are skipped. */
#pragma once

#include "virtual/core.h"
#include "virtual/pins.h"

/* Call it before `pin` changes. `dark_since` is when the display last went off. */
void rails_check_edge(struct core *core, const struct pins *pins, enum virtual_pin pin,
		      nsec_t dark_since, nsec_t now);

void rails_check_display_on(struct core *core, const struct pins *pins, nsec_t now);

/* Returns whether the controller is in a state to take bytes. */
bool rails_check_transfer(struct core *core, const struct pins *pins, nsec_t now);
