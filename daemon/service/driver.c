#include "service/driver.h"

#include <stdlib.h>
#include <string.h>

struct driver *driver_create(const struct panel_config *config, struct line_pool *pool,
			     void (*notify)(void *data), void *data)
{
	struct driver *driver = calloc(1, sizeof *driver);
	if (!driver)
		return NULL;

	memcpy(&driver->profile, &config->profile, sizeof driver->profile);
	memcpy(&driver->wiring, &config->wiring, sizeof driver->wiring);
	driver->bus = bus_create(&driver->wiring, pool, clock_real());
	if (driver->bus)
		driver->panel = panel_create(&driver->profile, driver->bus, clock_real());
	if (driver->panel)
		driver->worker = worker_create(driver->panel, notify, data);
	if (driver->worker)
		return driver;
	driver_destroy(driver);
	return NULL;
}

void driver_destroy(struct driver *driver)
{
	if (!driver)
		return;
	worker_destroy(driver->worker);
	panel_destroy(driver->panel);
	bus_destroy(driver->bus);
	free(driver);
}

/* Both structs are zeroed before they are filled, so their padding is alike. */
static bool same_bytes(const void *a, const void *b, size_t size)
{
	return memcmp(a, b, size) == 0;
}

bool driver_serves(const struct driver *driver, const struct panel_config *config)
{
	return same_bytes(&driver->profile, &config->profile, sizeof driver->profile) &&
	       same_bytes(&driver->wiring, &config->wiring, sizeof driver->wiring);
}
