/*
 * The status screen of a made-up machine that nobody touches, with and without care. It covers
 * two days, or $OLEDD_DAYS; docs/burn-in.md has the figures for 365.
 */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "panel/setups.h"
#include "scene/live.h"
#include "scene/machine.h"
#include "service/display.h"
#include "unit.h"

#define STEP (3 * MINUTE)
#define NEW_YEAR 1798761600

static nsec_t uptime;

/* Wanders from `low` to `high`, the same in every run. */
static int reading(int low, int high)
{
	return low + (int)((uint32_t)(uptime / STEP) * 2654435761U >> 16) % (high - low + 1);
}

/* These take the place of scene/machine.c. */
#define ROOT __attribute__((unused)) const char *root

double machine_load(ROOT)
{
	return reading(0, 99) / 100.0;
}

double machine_uptime(ROOT)
{
	return (double)(uptime / SECOND);
}

double machine_temperature(ROOT)
{
	return reading(42, 58);
}

double machine_memory(ROOT)
{
	return reading(30, 44);
}

double machine_disk(ROOT)
{
	return 37;
}

bool machine_cpu(ROOT, uint64_t *busy, uint64_t *total)
{
	static uint64_t busy_ticks, all_ticks;
	*busy = busy_ticks += (uint64_t)reading(2, 30);
	*total = all_ticks += 100;
	return true;
}

void machine_addresses(ROOT, struct interfaces *out)
{
	*out = (struct interfaces){ 1, { { .name = "eth0", .address = "192.168.1.42" } } };
}

void machine_traffic(const char *root, struct interfaces *out)
{
	machine_addresses(root, out);
}

const struct interface *machine_interface(const struct interfaces *interfaces,
					  __attribute__((unused)) const char *name)
{
	return interfaces->each;
}

int __wrap_gethostname(char *name, size_t size);
int __wrap_gethostname(char *name, size_t size)
{
	return snprintf(name, size, "raspberrypi") < 0;
}

static double worst_hours(const char *model, const char *settings, nsec_t duration)
{
	char keys[128];
	snprintf(keys, sizeof(keys), "model = %s\n%s", model, settings);
	const struct panel_config *config = setups_parse(keys);
	struct commons commons = { .fonts = fonts_create(), .live = live_create("") };
	struct display *display = display_create(config, NULL, &commons, 0);

	for (uptime = 0; uptime < duration; uptime += STEP) {
		struct moment moment = { uptime, { NEW_YEAR + (time_t)(uptime / SECOND), 0 } };
		struct panel_wish wish;
		display_compose(display, moment, &wish);
		struct panel_report report = { .power = wish.power,
					       .seen = wish.picture,
					       .contrast = wish.contrast };
		display_note_glass(display, &report, uptime);
	}

	double worst = 0;
	for (int y = 0; y < config->profile.height; y++)
		for (int x = 0; x < config->profile.width; x++)
			worst = GREATER(worst, wear_hours(display->wear, x, y, duration));
	display_destroy(display);
	live_destroy(commons.live);
	fonts_destroy(commons.fonts);
	return worst;
}

TEST(the_defaults_spare_the_worst_pixel)
{
	static const char *const models[] = { "ld7032-60x32", "spd0301-72x32", "ssd1306-128x32",
					      "ssd1309-leg128642" };
	int hours = 24 * (getenv("OLEDD_DAYS") ? atoi(getenv("OLEDD_DAYS")) : 2);
	setenv("TZ", "UTC0", 1);

	for (size_t n = 0; n < COUNT_OF(models); n++) {
		double bare = worst_hours(models[n], "dim_after = never\nshift_every = never",
					  hours * HOUR);
		double shifted = worst_hours(models[n], "dim_after = never", hours * HOUR);
		double usual = worst_hours(models[n], "", hours * HOUR);
		print_message(
			"# %-18s no care %5.0f h, shift alone %5.0f h, defaults %5.0f h: %.0f%% less\n",
			models[n], bare, shifted, usual, 100 - 100 * usual / bare);

		assert_float_equal(bare, hours, 0.01);
		assert_true(shifted < 0.9 * bare);
		/* Dimming is to a quarter, but the LD7032's current is fixed. */
		assert_in_range((int)(100 * usual / shifted + 0.5), n ? 24 : 100, n ? 29 : 100);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_defaults_spare_the_worst_pixel),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
