/* One output, on a GPIO chip or on a virtual panel. Levels are those at the panel. No locking. */
#pragma once

#include "bus/clock.h"
#include "bus/locate.h"
#include "virtual/virtual_panel.h"

struct pin {
	struct line_spec spec;
	struct clock *clock;
	bool held, high;
	nsec_t changed_at;

	struct gpio_line *line;
	struct line_place place;

	/* Set these instead for a pin of a virtual panel. */
	struct virtual_panel *panel;
	enum virtual_pin panel_pin;
};

/* Makes it an output at the level at which it is found, or low if it may not be high. */
int pin_take(struct pin *pin, bool may_be_high, struct problem *why);
void pin_release(struct pin *pin);

/* Releases it if its chip has gone. */
void pin_check(struct pin *pin);

/* Writes only a change. A failure releases the pin. */
int pin_set(struct pin *pin, bool high, struct problem *why);
