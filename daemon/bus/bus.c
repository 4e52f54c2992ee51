#include "bus/bus.h"

#include "bus/port.h"
#include "virtual/virtual_panel.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

/* The longest set-up, hold or pulse time of any module's chip select: the LD7032's. */
#define SELECT_TIME ((nsec_t)100)

struct bus {
	struct wiring wiring;
	const struct port_driver *driver;
	struct port port;
	bool is_open;
};

static const struct port_driver *const drivers[] = {
	[BUS_I2C] = &i2c_driver,
	[BUS_SPI] = &spi_driver,
	[BUS_6800] = &parallel_driver,
	[BUS_8080] = &parallel_driver,
};

struct bus *bus_create(const struct wiring *wiring, struct line_pool *pool, struct clock *clock)
{
	struct bus *bus = calloc(1, sizeof(*bus));

	if (!bus)
		return NULL;
	bus->wiring = *wiring;
	bus->driver = wiring->is_virtual ? &virtual_driver : drivers[wiring->kind];
	bus->port = (struct port){
		.wiring = &bus->wiring,
		.clock = clock,
		.fd = -1,
		.max_message = wiring->max_transfer,
		.panel = wiring->is_virtual ? virtual_create_panel(wiring) : NULL,
	};
	if (bus->port.panel || !wiring->is_virtual)
		bus->port.lines = lines_create(&bus->wiring, pool, bus->port.panel, clock);
	if (!bus->port.lines) {
		bus_destroy(bus);
		return NULL;
	}
	return bus;
}

void bus_destroy(struct bus *bus)
{
	if (!bus)
		return;
	lines_destroy(bus->port.lines);
	bus_close_device(bus);
	virtual_panel_destroy(bus->port.panel);
	free(bus);
}

int bus_open_device(struct bus *bus, struct problem *why)
{
	int result = bus->is_open ? 0 : bus->driver->open(&bus->port, why);

	if (result < 0)
		bus_close_device(bus);
	else
		bus->is_open = true;
	return result;
}

void bus_close_device(struct bus *bus)
{
	if (bus->port.fd >= 0)
		close(bus->port.fd);
	bus->port.fd = -1;
	bus->is_open = false;
}

static bool is_parallel(const struct bus *bus)
{
	return bus->wiring.kind == BUS_6800 || bus->wiring.kind == BUS_8080;
}

/* Before reset ends, since the edge that takes a strobe to rest is one that latches. */
static int rest_if_powered(struct bus *bus, struct problem *why)
{
	if (!is_parallel(bus) || (bus_is_wired(bus, LINE_VDD) && !bus_line_is_high(bus, LINE_VDD)))
		return 0;

	int result = lines_begin(bus->port.lines, why);

	if (result == 0)
		result = parallel_rest(&bus->port, why);
	lines_end(bus->port.lines);
	return result;
}

int bus_open_lines(struct bus *bus, struct problem *why)
{
	int result = lines_open(bus->port.lines, why);

	return result < 0 ? result : rest_if_powered(bus, why);
}

bool bus_is_wired(const struct bus *bus, enum line_role role)
{
	return line_spec_is_wired(&bus->wiring.lines[role]);
}

bool bus_line_is_high(const struct bus *bus, enum line_role role)
{
	return lines_level(bus->port.lines, role) >= LINE_HIGH_FOR_OTHERS;
}

bool bus_line_is_low(const struct bus *bus, enum line_role role)
{
	return lines_level(bus->port.lines, role) == LINE_LOW;
}

bool bus_keeps_high(const struct bus *bus, enum line_role role)
{
	return lines_level(bus->port.lines, role) == LINE_HIGH;
}

int bus_set_line(struct bus *bus, enum line_role role, bool high, struct problem *why)
{
	int result = lines_want(bus->port.lines, role, high, why);

	return result == 0 && role == LINE_VDD && high ? rest_if_powered(bus, why) : result;
}

struct link bus_link(const struct bus *bus)
{
	return (struct link){
		.kind = bus->wiring.kind,
		.speed_hz = bus->wiring.speed_hz,
		.max_message = bus->wiring.kind == BUS_I2C ? bus->port.max_message
							   : bus->wiring.max_transfer,
	};
}

static int send_messages(struct bus *bus, const struct batch *batch, struct problem *why)
{
	/* The batch may have been planned before the adapter was known. */
	for (size_t i = 0; i < batch->count; i++)
		if (batch->transfers[i].size > bus->port.max_message)
			return problem_set(why, EMSGSIZE, "%s takes messages of at most %zu bytes",
					   bus->wiring.device, bus->port.max_message);

	int result = lines_drive(bus->port.lines, LINE_CS, false, why);

	return result < 0 ? result : bus->driver->send_messages(&bus->port, batch, why);
}

static int select_chip(struct bus *bus, bool selected, struct problem *why)
{
	if (!bus_is_wired(bus, LINE_CS))
		return 0;
	clock_wait(bus->port.clock, SELECT_TIME);

	int result = lines_drive(bus->port.lines, LINE_CS, !selected, why);

	clock_wait(bus->port.clock, SELECT_TIME);
	return result;
}

static int send_runs(struct bus *bus, const struct batch *batch, struct problem *why)
{
	struct problem later;
	int result = is_parallel(bus) ? parallel_rest(&bus->port, why) : 0;

	if (result == 0)
		result = select_chip(bus, true, why);
	for (size_t i = 0; i < batch->count && result == 0; i++) {
		const struct transfer *run = &batch->transfers[i];

		result = lines_drive(bus->port.lines, LINE_DC, run->dc_high, why);
		if (result == 0)
			result = bus->driver->send_run(&bus->port, batch->bytes + run->offset,
						       run->size, why);
	}

	int deselected = select_chip(bus, false, result < 0 ? &later : why);

	return result < 0 ? result : deselected;
}

int bus_send(struct bus *bus, const struct batch *batch, struct problem *why)
{
	if (batch->count == 0)
		return 0;
	if (!bus->is_open)
		return problem_set(why, EBADF, "the panel's bus is not open");

	int result = lines_begin(bus->port.lines, why);

	if (result == 0 && bus->wiring.kind == BUS_I2C)
		result = send_messages(bus, batch, why);
	else if (result == 0)
		result = send_runs(bus, batch, why);
	lines_end(bus->port.lines);
	return result;
}

struct virtual_panel *bus_virtual_panel(struct bus *bus)
{
	return bus->port.panel;
}

struct bus_faults *bus_virtual_faults(struct bus *bus)
{
	return bus->port.panel ? &bus->port.faults : NULL;
}
