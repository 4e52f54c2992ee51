/*
 * The 8-bit buses, edge by edge. The 6800 bus latches as E falls, with R/W low. The 8080 bus
 * latches as /WR rises, with /RD high. Times are from the LEG128642's datasheet, 3.3 and 3.4.
 */
#include "bus/port.h"

/* Data wants 40 ns before the latching edge, and D/C 20 ns before the pulse. */
#define SET_UP_TIME ((nsec_t)40)
/* Half the cycle of 300 ns, which also covers pulses of 60 ns and hold times of 20 ns. */
#define HALF_CYCLE ((nsec_t)150)

static bool rest_level(const struct port *port)
{
	return port->wiring->kind == BUS_8080;
}

static int drive_strobe(struct port *port, bool high, struct problem *why)
{
	int result = lines_drive(port->lines, LINE_STROBE, high, why);

	clock_wait(port->clock, HALF_CYCLE);
	return result;
}

int parallel_rest(struct port *port, struct problem *why)
{
	int result = lines_drive(port->lines, LINE_CS, true, why);

	if (result == 0)
		result = lines_drive(port->lines, LINE_READ, rest_level(port), why);
	return result < 0 ? result : drive_strobe(port, rest_level(port), why);
}

static int write_byte(struct port *port, uint8_t byte, struct problem *why)
{
	int result = 0;

	for (int bit = 0; bit < 8 && result == 0; bit++)
		result = lines_drive(port->lines, LINE_D0 + bit, byte >> bit & 1, why);
	if (result < 0)
		return result;
	clock_wait(port->clock, SET_UP_TIME);
	result = drive_strobe(port, !rest_level(port), why);
	return result < 0 ? result : drive_strobe(port, rest_level(port), why);
}

static int parallel_send(struct port *port, const uint8_t *bytes, size_t size, struct problem *why)
{
	int result = 0;

	for (size_t i = 0; i < size && result == 0; i++)
		result = write_byte(port, bytes[i], why);
	return result;
}

/* The lines are all the device there is, and holding them is the lock. */
static int parallel_open(struct port *port, struct problem *why)
{
	return lines_open(port->lines, why);
}

const struct port_driver parallel_driver = { .open = parallel_open, .send_run = parallel_send };
