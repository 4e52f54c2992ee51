#include "client/cli/setup/mend.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "client/cli/setup/choose.h"
#include "client/cli/setup/daemon.h"
#include "proto/units.h"

enum { ALTERNATING_ROWS = 0x10, SWAPPED_SIDES = 0x20, WIDE_RAM = 132 };

struct patient {
	struct plan *plan;
	struct plan profile;
	const char *config;
	int attempt; /* 0 the first time that this symptom is met */
};

/* `mend` returns 1 if it changed the plan, and 0 if it knows no more. */
struct symptom {
	struct choice choice;
	int (*mend)(struct patient *patient, struct problem *why);
	bool has_alternatives;
	const char *advice;
};

static const char *value_of(const struct patient *patient, const char *key)
{
	const char *value = plan_get(patient->plan, key);

	value = value ? value : plan_get(&patient->profile, key);
	return value ? value : "0";
}

/* oledd has checked every value, so these three cannot fail. */
static int number_of(const struct patient *patient, const char *key)
{
	struct problem ignored;
	int number = 0;

	units_parse_int(value_of(patient, key), 0, INT_MAX, &number, &ignored);
	return number;
}

static int byte_of(const struct patient *patient, const char *key)
{
	struct problem ignored;
	uint8_t byte = 0;

	units_parse_byte(value_of(patient, key), &byte, &ignored);
	return byte;
}

static bool flag_of(const struct patient *patient, const char *key)
{
	struct problem ignored;
	bool flag = false;

	units_parse_bool(value_of(patient, key), &flag, &ignored);
	return flag;
}

static bool has_controller(const struct patient *patient, const char *name)
{
	return strcasecmp(value_of(patient, "controller"), name) == 0;
}

static bool has_size(const struct patient *patient, int width, int height)
{
	return number_of(patient, "width") == width && number_of(patient, "height") == height;
}

static int ram_width(const struct patient *patient)
{
	return has_controller(patient, "sh1106") || has_controller(patient, "ssd1305") ? WIDE_RAM
										       : 128;
}

/* What suited one model's wiring says nothing of another's. */
static void forget_wiring(struct plan *plan)
{
	static const char *const keys[] = { "column_offset", "display_offset", "com_pins",
					    "segment_remap", "com_reverse" };

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		plan_remove(plan, keys[i]);
}

static int change_model(struct patient *patient, const char *model)
{
	forget_wiring(patient->plan);
	plan_set(patient->plan, "model", "%s", model);
	return 1;
}

/* A module that came with a datasheet has limits that another's profile could exceed. */
static bool has_look_alikes(const struct patient *patient)
{
	static const char *const models[] = { "ssd1306-128x64", "ssd1306-128x32", "ssd1309-128x64",
					      "ssd1315-128x64", "sh1106-128x64",  "sh1107-128x128",
					      "sh1107-64x128" };

	for (size_t i = 0; i < COUNT_OF(models); i++)
		if (plan_is(patient->plan, "model", models[i]))
			return true;
	return false;
}

/* The next of `models` that is not the plan's own. */
static int try_models(struct patient *patient, const char *const models[], size_t count)
{
	int passed = 0;

	for (size_t i = 0; i < count && has_look_alikes(patient); i++)
		if (!plan_is(patient->plan, "model", models[i]) && passed++ == patient->attempt)
			return change_model(patient, models[i]);
	return 0;
}

#define UNUSED_WHY __attribute__((unused)) struct problem *why

/* Each controller starts its charge pump differently. The SPD0301's rows are only a guess. */
static int mend_darkness(struct patient *patient, UNUSED_WHY)
{
	static const char *const models[] = { "ssd1306-128x64", "sh1106-128x64", "ssd1315-128x64",
					      "ssd1309-128x64" };

	if (!has_controller(patient, "spd0301") || patient->attempt > 0)
		return try_models(patient, models, COUNT_OF(models));
	plan_set(patient->plan, "display_offset", "0x%02x",
		 byte_of(patient, "display_offset") ^ 0x20);
	return 1;
}

static int mend_static(struct patient *patient, UNUSED_WHY)
{
	static const char *const models[] = { "sh1106-128x64", "sh1107-128x128", "sh1107-64x128",
					      "ssd1306-128x64" };

	return try_models(patient, models, COUNT_OF(models));
}

/* The two common SSD1306 modules are mistaken for each other more often than either is odd. */
static int mend_rows(struct patient *patient, UNUSED_WHY)
{
	static const int changes[] = { ALTERNATING_ROWS, SWAPPED_SIDES,
				       ALTERNATING_ROWS | SWAPPED_SIDES };
	bool is_tall = plan_is(patient->plan, "model", "ssd1306-128x64");
	bool has_twin = is_tall || plan_is(patient->plan, "model", "ssd1306-128x32");
	int attempt = patient->attempt - has_twin;

	if (attempt < 0)
		return change_model(patient, is_tall ? "ssd1306-128x32" : "ssd1306-128x64");
	if (attempt >= (int)COUNT_OF(changes) || has_controller(patient, "ld7032") ||
	    has_controller(patient, "sh1107"))
		return 0;
	plan_set(patient->plan, "com_pins", "0x%02x",
		 byte_of(patient, "com_pins") ^ changes[attempt]);
	return 1;
}

static int turn(struct patient *patient, int degrees)
{
	int rotate = (plan_rotation(patient->plan) + 360 + degrees) % 360;

	if (rotate)
		plan_set(patient->plan, "rotate", "%d", rotate);
	else
		plan_remove(patient->plan, "rotate");
	return 1;
}

static int mend_upside_down(struct patient *patient, UNUSED_WHY)
{
	return turn(patient, 180);
}

static int mend_sideways(struct patient *patient, struct problem *why)
{
	static const struct choice sides[] = { { "left", "" }, { "right", "" } };
	int side = ask_choice("Where does the arrow point?", sides, COUNT_OF(sides), ASK_NO_DEFAULT,
			      why);

	return side < 0 ? side : turn(patient, side == 0 ? 90 : 270);
}

static void toggle(struct patient *patient, const char *key)
{
	plan_set(patient->plan, key, "%s", flag_of(patient, key) ? "no" : "yes");
}

/* The SH1107's segments run along the glass's height, and the others' along its width. */
static int mirror(struct patient *patient, bool left_to_right)
{
	bool along_width = left_to_right == (plan_rotation(patient->plan) % 180 == 0);
	bool is_sh1107 = has_controller(patient, "sh1107");

	if (has_controller(patient, "ld7032"))
		return 0;
	toggle(patient, along_width != is_sh1107 ? "segment_remap" : "com_reverse");
	if (!along_width || is_sh1107)
		return 1;

	/* The glass's columns are now counted from the other end of RAM. */
	int offset = number_of(patient, "column_offset");
	int mirrored = ram_width(patient) - number_of(patient, "width") - offset;
	if (mirrored != offset)
		plan_set(patient->plan, "column_offset", "%d", mirrored);
	return 1;
}

static int mend_mirrored(struct patient *patient, UNUSED_WHY)
{
	return mirror(patient, true);
}

static int mend_flipped(struct patient *patient, UNUSED_WHY)
{
	return mirror(patient, false);
}

/* A 128-column controller has no room to move: then it is really one with 132. */
static int move_columns(struct patient *patient, int distance)
{
	int offset = number_of(patient, "column_offset") + distance;
	int end = offset + number_of(patient, "width");

	if (offset < 0 || end > WIDE_RAM)
		return 0;
	if (end > ram_width(patient) && has_size(patient, 128, 64))
		return change_model(patient, "sh1106-128x64");
	if (end > ram_width(patient) && has_size(patient, 128, 32))
		return change_model(patient, "ssd1305-128x32");
	plan_set(patient->plan, "column_offset", "%d", offset);
	return 1;
}

/* A larger display offset moves the picture towards the first line, in either scan direction. */
static int move_lines(struct patient *patient, int distance, int lines)
{
	plan_set(patient->plan, "display_offset", "0x%02x",
		 (byte_of(patient, "display_offset") - distance + 2 * lines) % lines);
	return 1;
}

static int mend_shifted(struct patient *patient, struct problem *why)
{
	/* Clockwise, as rotation is. The picture must move away from the edge that is cut off. */
	static const struct choice edges[] = {
		{ "left", "" }, { "top", "" }, { "right", "" }, { "bottom", "" }
	};
	int pixels;
	int edge = ask_choice("At which edge is the frame cut off?", edges, COUNT_OF(edges),
			      ASK_NO_DEFAULT, why);
	int result = edge < 0 ? edge
			      : ask_number("By about how many pixels? The ticks are 4 apart.", 2,
					   127, &pixels, why);

	if (result < 0)
		return result;
	edge = (edge + 4 + plan_rotation(patient->plan) / 90) % 4;

	int distance = edge < 2 ? pixels : -pixels;
	bool along_width = edge % 2 == 0;
	if (has_controller(patient, "sh1107"))
		return along_width ? move_lines(patient, distance, 128) : 0;
	if (has_controller(patient, "ld7032"))
		return 0;
	return along_width ? move_columns(patient, distance) : move_lines(patient, distance, 64);
}

static int mend_model(struct patient *patient, struct problem *why)
{
	int result = choose_model(patient->plan, patient->config, why);

	forget_wiring(patient->plan);
	return result < 0 ? result : 1;
}

static int mend_lines(struct patient *patient, struct problem *why)
{
	int result = choose_lines(patient->plan, why);

	return result < 0 ? result : 1;
}

static const struct symptom symptoms[] = {
	{ .choice = { "good", "Just that" } },
	{ .choice = { "nothing", "Nothing at all" },
	  .mend = mend_darkness,
	  .has_alternatives = true,
	  .advice = "Check the supply and the ground. On SPI, check that D/C and reset are not\n"
		    "swapped and that CS is wired. A reset pin must not be left open." },
	{ .choice = { "static", "Static, with one band or only scraps of the picture" },
	  .mend = mend_static,
	  .has_alternatives = true,
	  .advice = "On SPI, a loose D/C wire can look the same." },
	{ .choice = { "rows", "Every other row is dark, or the rows are squeezed or jumbled" },
	  .mend = mend_rows,
	  .has_alternatives = true },
	{ .choice = { "upside-down", "Upside down: the F is backwards and the arrow points down" },
	  .mend = mend_upside_down },
	{ .choice = { "mirrored", "Mirrored: the F is backwards and the arrow points up" },
	  .mend = mend_mirrored },
	{ .choice = { "flipped", "Flipped: the F faces right and the arrow points down" },
	  .mend = mend_flipped },
	{ .choice = { "sideways", "On its side" }, .mend = mend_sideways },
	{ .choice = { "shifted", "Upright but shifted: an edge of the frame is cut off" },
	  .mend = mend_shifted },
	{ .choice = { "model", "Too large or too small: choose another model" },
	  .mend = mend_model },
	{ .choice = { "lines", "Change the D/C or reset line" }, .mend = mend_lines },
};

static int ask_for_symptom(struct problem *why)
{
	struct choice choices[COUNT_OF(symptoms)];

	for (size_t i = 0; i < COUNT_OF(symptoms); i++)
		choices[i] = symptoms[i].choice;
	return ask_choice("What do you see? Take the first that fits.", choices, COUNT_OF(symptoms),
			  ASK_NO_DEFAULT, why);
}

int mend_ask(struct mender *mender, struct plan *plan, struct problem *why)
{
	int result = ask_for_symptom(why);

	if (result <= 0)
		return result < 0 ? result : 1;

	const struct symptom *symptom = &symptoms[result];
	if (symptom == mender->last && symptom->has_alternatives) {
		*plan = mender->before;
		mender->attempt++;
	} else {
		mender->before = *plan;
		mender->attempt = 0;
	}

	struct patient patient = { .plan = plan,
				   .config = mender->config,
				   .attempt = mender->attempt };
	result = daemon_show_model(mender->config, plan_get(plan, "model"), &patient.profile, why);
	if (result == 0)
		result = symptom->mend(&patient, why);
	mender->last = result > 0 ? symptom : NULL;
	if (result == 0)
		puts("\nNo other setting can mend that. Try another model.");
	if (symptom->advice && (result == 0 || mender->attempt == 0))
		puts(symptom->advice);
	return LESSER(result, 0);
}
