#include "virtual/parallel.h"

/* Nanoseconds. */
enum {
	CYCLE = 300,
	PULSE = 60,
	ADDRESS_SETUP = 20,
	DATA_SETUP = 40,
	DATA_HOLD_6800 = 20,
	DATA_HOLD_8080 = 15,
	SELECT_HOLD_8080 = 20,
};

static int latch(struct parallel *parallel, const struct pins *pins, nsec_t now,
		 struct rules *rules)
{
	nsec_t pulse_began = pins->changed_at[PIN_STROBE];
	int byte = 0;

	rules_demand(rules, now - parallel->latched_at >= CYCLE,
		     "a write cycle was shorter than 300 ns");
	rules_demand(rules,
		     pins_steady_for(pins, PIN_DC, pulse_began) >= ADDRESS_SETUP &&
			     (pins->interface == VIRTUAL_8080 ||
			      pins_steady_for(pins, PIN_READ, pulse_began) >= ADDRESS_SETUP),
		     "D/C or R/W was not steady from 20 ns before the strobe");
	for (int bit = 0; bit < 8; bit++) {
		rules_demand(rules, pins_steady_for(pins, PIN_D0 + bit, now) >= DATA_SETUP,
			     "data was not steady for 40 ns before it was latched");
		byte |= pins->high[PIN_D0 + bit] << bit;
	}
	parallel->latched_at = now;
	return byte;
}

/* E is active high and /WR active low. Either latches as it stops being active. */
static int strobe(struct parallel *parallel, const struct pins *pins, nsec_t now,
		  struct rules *rules)
{
	bool is_6800 = pins->interface == VIRTUAL_6800;
	bool reading = pins->high[PIN_READ] == is_6800;

	rules_demand(rules, pins_steady_for(pins, PIN_STROBE, now) >= PULSE,
		     "the strobe was high or low for less than 60 ns");
	if (pins->high[PIN_STROBE] != is_6800)
		return -1;
	rules_demand(rules, !reading,
		     "the controller was told to read while the host drove the bus");
	return reading ? -1 : latch(parallel, pins, now, rules);
}

int parallel_edge(struct parallel *parallel, const struct pins *pins, enum virtual_pin pin,
		  nsec_t now, struct rules *rules)
{
	bool is_6800 = pins->interface == VIRTUAL_6800;
	nsec_t held = now - parallel->latched_at;

	if (!pins_running(pins) || pins->high[PIN_CS])
		return -1;
	if (pin == PIN_STROBE)
		return strobe(parallel, pins, now, rules);
	if (pin >= PIN_D0)
		rules_demand(rules, held >= (is_6800 ? DATA_HOLD_6800 : DATA_HOLD_8080),
			     "data changed too soon after it was latched");
	if (pin == PIN_CS && !is_6800)
		rules_demand(rules, held >= SELECT_HOLD_8080,
			     "/CS rose less than 20 ns after a write");
	return -1;
}
