/* The level of each pin of a module, and since when. */
#pragma once

#include "virtual/virtual_panel.h"

#define LONG_AGO (INT64_MIN / 2)

struct pins {
	enum virtual_interface interface;
	unsigned wired;
	bool high[PIN_COUNT];
	nsec_t changed_at[PIN_COUNT];
};

static inline bool pins_wired(const struct pins *pins, enum virtual_pin pin)
{
	return pins->wired & 1u << pin;
}

static inline nsec_t pins_steady_for(const struct pins *pins, enum virtual_pin pin, nsec_t now)
{
	return now - pins->changed_at[pin];
}

/* The same, but not counting time before VDD came up. */
static inline nsec_t pins_powered_for(const struct pins *pins, enum virtual_pin pin, nsec_t now)
{
	return LESSER(pins_steady_for(pins, pin, now), pins_steady_for(pins, PIN_VDD, now));
}

/* Powered and out of reset. */
static inline bool pins_running(const struct pins *pins)
{
	return pins->high[PIN_VDD] && pins->high[PIN_RESET];
}
