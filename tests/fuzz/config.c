/* A config file and, after a form feed, the user's profile panels/mine.conf. */
#include "config/config.h"

#include "fuzz.h"
#include "panel/panel.h"
#include "scratch.h"
#include "tests/unit/virtual_clock.h"

static void check_settings_read_back(const struct panel_config *config)
{
	for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
		struct settings settings = config->settings;
		char text[SETTING_TEXT_BYTES], again[SETTING_TEXT_BYTES];
		struct problem why;
		if (setting == SETTING_IDLE_SCREEN && settings.idle_screen == IDLE_FILE)
			continue;
		settings_format(&settings, setting, text);
		REQUIRE(settings_parse(&settings, setting, text, &config->profile, &why) == 0);
		settings_format(&settings, setting, again);
		REQUIRE(strcmp(text, again) == 0);
	}
}

/* A profile that is accepted may break a datasheet's rules, but not the driver. */
static void drive(const struct panel_config *config)
{
	static const enum power tour[] = { POWER_ON, POWER_ON, POWER_STANDBY, POWER_OFF };
	const struct profile *profile = &config->profile;
	struct virtual_clock clock = virtual_clock_at(HOUR);
	struct line_pool *pool = line_pool_create();
	struct bus *bus = bus_create(&config->wiring, pool, &clock.clock);
	struct panel *panel = panel_create(profile, bus, &clock.clock);
	struct panel_wish wish = { .contrast = profile->contrast, .refresh_every = SECOND };
	frame_init(&wish.picture, profile->width, profile->height);

	for (size_t n = 0; n < COUNT_OF(tour); n++) {
		struct panel_report report;
		wish.power = tour[n];
		wish.hardware_saver = n == 1;
		frame_invert(&wish.picture);
		panel_step(panel, &wish);
		panel_report(panel, &report);
		clock.now += MINUTE;
	}
	panel_destroy(panel);
	bus_destroy(bus);
	line_pool_destroy(pool);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const uint8_t *feed = memchr(data, '\f', size);
	size_t config_size = feed ? (size_t)(feed - data) : size;
	size_t profile_size = feed ? size - config_size - 1 : 0;
	scratch_write("panels/mine.conf", data + size - profile_size, profile_size);

	struct problem why = { 0 };
	struct config *config;
	if (config_parse(scratch_path("oledd.conf"), (const char *)data, config_size, &config,
			 &why) < 0) {
		fuzz_require_reason(&why);
		REQUIRE(strstr(why.message, ".conf") || strstr(why.message, "built-in profile"));
		return 0;
	}
	for (size_t n = 0; n < config->count; n++) {
		check_settings_read_back(config->panels[n]);
		/* Any other wiring names devices of this machine, which are never opened. */
		if (config->panels[n]->wiring.is_virtual)
			drive(config->panels[n]);
	}
	config_destroy(config);
	return 0;
}
