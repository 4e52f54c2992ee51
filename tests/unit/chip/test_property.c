/*
 * For every profile, bus, rotation and transfer limit: any sequence of frames decodes on the model
 * to the exact picture, breaks no rule, and costs no more than whole frames would.
 * OLEDD_SEED chooses other sequences.
 */
#include "unit.h"

#include "chip/pictures.h"
#include "config/config.h"
#include "config/model.h"
#include "panel/sequencer.h"
#include "virtual/virtual_panel.h"

#include <stdio.h>
#include <stdlib.h>

enum { FRAMES = 40 };

/* One frame may also have to set the addressing mode and the start line back. */
enum { SET_UP_BYTES = 4 };

struct trial {
	struct clock clock;
	nsec_t now;
	char name[256];
	int rotate;
	struct dice dice;
	struct frame picture; /* upright */
	struct link link;
	struct sequencer sequencer;
};

static unsigned seed;

static nsec_t trial_now(struct clock *clock)
{
	return ((struct trial *)clock)->now;
}

static void trial_sleep(struct clock *clock, nsec_t deadline)
{
	struct trial *trial = (struct trial *)clock;

	trial->now = GREATER(trial->now, deadline);
}

#define require(trial, condition)                                                                  \
	do {                                                                                       \
		if (!(condition))                                                                  \
			fail_msg("%s: not %s", (trial)->name, #condition);                         \
	} while (0)

/* As docs/performance.md prices them: clocks on I2C and SPI, else bytes and changes of D/C. */
static long price(const struct link *link, long bytes, long transfers)
{
	if (link->kind == BUS_I2C)
		return 9 * bytes + 11 * transfers;
	if (link->kind == BUS_SPI)
		return 8 * bytes + GREATER(8, (long)(link->speed_hz / 40000)) * transfers;
	return bytes + transfers;
}

static long divide_up(long a, long b)
{
	return (a + b - 1) / b;
}

static long price_of_write(const struct link *link, long commands, long pixels)
{
	long messages = 1 + divide_up(pixels, (long)link->max_message - 1);

	if (link->kind != BUS_I2C)
		return price(link, commands + pixels, 2);
	return price(link, commands + pixels + messages, messages);
}

/* Four edges and a write for each box, and a box for as many rows as one message holds. */
static long price_of_ld7032_frame(const struct link *link, const struct profile *profile)
{
	long stride = divide_up(profile->column_offset % 8 + profile->width, 8);
	long pixels = stride * profile->height;

	if (link->kind != BUS_I2C)
		return price(link, 9 + pixels, 10);
	long boxes = divide_up(profile->height, ((long)link->max_message - 1) / stride);
	return price(link, 9 * boxes + pixels, 5 * boxes);
}

/* What a driver without a planner sends. */
static long price_of_whole_frame(const struct link *link, const struct profile *profile)
{
	const char *controller = profile->controller->name;
	long pages = divide_up(profile->height, 8);

	if (strcmp(controller, "ld7032") == 0)
		return price_of_ld7032_frame(link, profile);
	if (strncmp(controller, "sh110", 5) == 0)
		return pages * price_of_write(link, 3, profile->width);
	return price_of_write(link, 6, pages * profile->width);
}

static void check_glass(struct trial *trial)
{
	const struct virtual_panel *model = bus_virtual_panel(trial->sequencer.bus);
	const char *rule = virtual_panel_broken_rule(model, 0);
	struct frame glass, expected;

	if (rule)
		fail_msg("%s: %s", trial->name, rule);
	frame_rotate(&expected, &trial->picture, trial->rotate);
	require(trial, virtual_panel_look(model, &glass));
	require(trial, frame_equal(&glass, &expected));
}

static void run(struct trial *trial, enum sequence_name name)
{
	struct problem why;

	if (sequencer_run(&trial->sequencer, name, &why) < 0)
		fail_msg("%s: %s", trial->name, why.message);
}

static void load_picture(struct trial *trial)
{
	struct content *content = &trial->sequencer.content;

	frame_rotate(&content->picture, &trial->picture, content->turned ? 0 : trial->rotate);
}

/* Returns what it cost. */
static long show(struct trial *trial, enum change change)
{
	const struct batch *batch = &trial->sequencer.batch;
	struct frame before = trial->picture;
	struct problem why;

	change_picture(&trial->picture, change, &trial->dice);
	load_picture(trial);
	require(trial, sequencer_update(&trial->sequencer, false, &why) == 0);
	check_glass(trial);
	require(trial, batch->count == 0 || !frame_equal(&before, &trial->picture));
	for (size_t i = 0; trial->link.kind == BUS_I2C && i < batch->count; i++)
		require(trial, batch->transfers[i].size <= trial->link.max_message);
	return price(&trial->link, (long)batch->size, (long)batch->count);
}

static void refresh(struct trial *trial)
{
	int start_line = chip_start_line(trial->sequencer.chip);

	if (roll(&trial->dice, 2)) {
		run(trial, SEQUENCE_SAVER_ON);
		run(trial, SEQUENCE_SAVER_OFF);
	}
	trial->sequencer.in_sync = false;
	run(trial, SEQUENCE_REFRESH);
	check_glass(trial);
	require(trial, chip_start_line(trial->sequencer.chip) == start_line);
}

static void play(struct trial *trial)
{
	long whole = price_of_whole_frame(&trial->link, trial->sequencer.profile);
	enum change change = CHANGE_ALL;
	long total = 0;

	for (int frame = 0; frame < FRAMES; frame++) {
		long cost = show(trial, change);

		require(trial, cost <= whole + price(&trial->link, SET_UP_BYTES, 1));
		total += cost;
		/* One kind of change tends to go on, which is what makes a planner change mode. */
		if (roll(&trial->dice, 2))
			change = (enum change)roll(&trial->dice, CHANGE_COUNT);
		if (roll(&trial->dice, 16) == 0)
			refresh(trial);
	}
	require(trial, total <= FRAMES * whole);
}

static void light(struct trial *trial)
{
	struct sequencer *sequencer = &trial->sequencer;
	const struct profile *profile = sequencer->profile;
	bool sideways = trial->rotate % 180 != 0;
	struct problem why;

	assert_int_equal(bus_open_device(sequencer->bus, &why), 0);
	assert_int_equal(bus_open_lines(sequencer->bus, &why), 0);
	sequencer->content.contrast = profile->contrast;
	sequencer->content.turned = trial->rotate == 180 && profile->controller->turns_itself;
	chip_set_turned(sequencer->chip, sequencer->content.turned);
	frame_init(&trial->picture, sideways ? profile->height : profile->width,
		   sideways ? profile->width : profile->height);
	change_picture(&trial->picture, CHANGE_BOXES, &trial->dice);
	load_picture(trial);
	run(trial, SEQUENCE_POWER_UP);
	run(trial, SEQUENCE_LIGHT_UP);
	check_glass(trial);
}

static void try_panel(const struct panel_config *panel, const char *keys, int rotate)
{
	static struct trial trial;
	static unsigned count;
	struct sequencer *sequencer = &trial.sequencer;
	const struct profile *profile = &panel->profile;
	struct line_pool *pool = line_pool_create();

	trial = (struct trial){ .clock = { trial_now, trial_sleep }, .rotate = rotate };
	trial.dice.state = (uint64_t)seed << 32 | count++;
	snprintf(trial.name, sizeof(trial.name), "seed %u, rotate %d, %s", seed, rotate, keys);
	sequencer->profile = profile;
	sequencer->clock = &trial.clock;
	sequencer->bus = bus_create(&panel->wiring, pool, &trial.clock);
	sequencer->trace = trace_create(profile->controller, panel->wiring.kind);
	sequencer->chip = chip_create(profile->controller, profile->width, profile->height,
				      profile->column_offset);
	light(&trial);
	trial.link = bus_link(sequencer->bus);
	play(&trial);

	chip_destroy(sequencer->chip);
	trace_destroy(sequencer->trace);
	bus_destroy(sequencer->bus);
	line_pool_destroy(pool);
}

/* Every profile is made to take every bus, as a user's own may. */
static void try_wiring(const char *model, const char *geometry, const char *wiring)
{
	struct config *config;
	struct problem why;
	char keys[200], text[400];

	snprintf(keys, sizeof(keys), "model = %s\n%s%s", model, geometry, wiring);
	snprintf(text, sizeof(text),
		 "[panel main]\nbus = virtual\nbuses = i2c, spi, 6800, 8080\n%s", keys);
	if (config_parse("/nonexistent/oledd.conf", text, strlen(text), &config, &why) < 0)
		fail_msg("%s", why.message);
	/* Without a name, the model takes its glass from the profile. */
	if (geometry[0])
		config->panels[0]->wiring.module.name[0] = '\0';
	for (int rotate = 0; rotate < 360; rotate += 90)
		try_panel(config->panels[0], keys, rotate);
	config_destroy(config);
}

static void try_model(const char *model, const char *geometry)
{
	static const int limits[] = { 16, 17, 32, 33, 129, 255, 8192 };
	static const char *const others[] = {
		"virtual_bus = spi\n",
		"virtual_bus = spi\nspeed = 100kHz\nmax_transfer = 16\n",
		"virtual_bus = 6800\n",
		"virtual_bus = 8080\n",
	};
	bool is_ld7032 = strncmp(model, "ld7032", 6) == 0;

	for (size_t i = 0; i < COUNT_OF(limits); i++) {
		char wiring[100];

		snprintf(wiring, sizeof(wiring),
			 "virtual_bus = i2c\naddress = %s\nmax_transfer = %d\n",
			 is_ld7032 ? "0x30" : "0x3c", limits[i]);
		try_wiring(model, geometry, wiring);
	}
	for (size_t i = 0; i < COUNT_OF(others); i++)
		try_wiring(model, geometry, others[i]);
}

TEST(every_profile)
{
	struct library *library = library_create(NULL);
	size_t count = 0;

	for (const char *const *model = library_models(library); *model; model++, count++)
		try_model(*model, "");
	assert_true(count >= 16);
	library_destroy(library);
}

TEST(glass_of_odd_sizes)
{
	try_model("ssd1306-128x64", "width = 67\nheight = 21\ncolumn_offset = 61\n");
	try_model("ssd1306-128x64", "width = 9\nheight = 61\ncolumn_offset = 15\n");
	try_model("sh1106-128x64", "width = 132\nheight = 35\ncolumn_offset = 0\n");
}

int main(void)
{
	const char *chosen = getenv("OLEDD_SEED");
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_profile),
		cmocka_unit_test(glass_of_odd_sizes),
	};

	seed = chosen ? (unsigned)strtoul(chosen, NULL, 10) : 1;
	return cmocka_run_group_tests(tests, NULL, NULL);
}
