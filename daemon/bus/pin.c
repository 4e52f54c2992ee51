#include "bus/pin.h"

#include <errno.h>
#include <string.h>

static int give_up(struct pin *pin, int error, struct problem *why)
{
	pin_release(pin);
	return problem_set(why, error,
			   "cannot set GPIO line %s (%s): check that its chip is still connected",
			   locate_title(&pin->spec).text, strerror(error));
}

static int take_line(struct pin *pin, bool may_be_high, struct problem *why)
{
	int result = locate_line(&pin->spec, &pin->place, why);

	if (result == 0)
		result = locate_take(&pin->spec, &pin->place, GPIO_AS_FOUND, &pin->line, why);
	if (result < 0)
		return result;

	int level = gpio_line_get(pin->line);

	if (level < 0)
		return give_up(pin, -level, why);
	pin->high = may_be_high && level != pin->spec.inverted;
	result = gpio_line_drive(pin->line, pin->high != pin->spec.inverted);
	if (result < 0)
		return give_up(pin, -result, why);
	pin->held = true;
	return 0;
}

int pin_take(struct pin *pin, bool may_be_high, struct problem *why)
{
	if (!pin->panel)
		return take_line(pin, may_be_high, why);
	pin->held = true;
	pin->high = virtual_panel_pin(pin->panel, pin->panel_pin);
	return pin_set(pin, pin->high && may_be_high, why);
}

void pin_release(struct pin *pin)
{
	gpio_line_release(pin->line);
	pin->line = NULL;
	pin->held = pin->high = false;
}

void pin_check(struct pin *pin)
{
	if (pin->line && gpio_line_get(pin->line) < 0)
		pin_release(pin);
}

int pin_set(struct pin *pin, bool high, struct problem *why)
{
	struct clock *clock = pin->clock;

	if (!pin->held)
		return give_up(pin, ENODEV, why);
	if (pin->high == high)
		return 0;
	if (pin->panel) {
		virtual_panel_set_pin(pin->panel, pin->panel_pin, high, clock->now(clock));
	} else {
		int result = gpio_line_set(pin->line, high != pin->spec.inverted);

		if (result < 0)
			return give_up(pin, -result, why);
	}
	pin->high = high;
	pin->changed_at = clock->now(clock);
	return 0;
}
