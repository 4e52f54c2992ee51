/* on, standby, off and wake. */
#include "client/cli/commands/commands.h"

static int run_on(const struct invocation *call, struct problem *why)
{
	(void)why;
	return olectl_set_power(call->oled, OLECTL_POWER_ON);
}

static int run_standby(const struct invocation *call, struct problem *why)
{
	(void)why;
	return olectl_set_power(call->oled, OLECTL_POWER_STANDBY);
}

static int run_off(const struct invocation *call, struct problem *why)
{
	(void)why;
	return olectl_set_power(call->oled, OLECTL_POWER_OFF);
}

static int run_wake(const struct invocation *call, struct problem *why)
{
	(void)why;
	return olectl_wake(call->oled);
}

static const char holds[] =
	"It holds until \"oledctl on\" or \"oledctl wake\", whatever is drawn meanwhile.\n";

const struct command on_command = {
	.name = "on",
	.summary = "power the panel up",
	.run = run_on,
};

const struct command standby_command = {
	.name = "standby",
	.summary = "turn the display off, and keep the logic powered",
	.details = holds,
	.run = run_standby,
};

const struct command off_command = {
	.name = "off",
	.summary = "power the panel down",
	.details = holds,
	.run = run_off,
};

const struct command wake_command = {
	.name = "wake",
	.summary = "end dimming, the saver, standby or off",
	.details = "It counts as activity, so the idle timers start again.\n",
	.run = run_wake,
};
