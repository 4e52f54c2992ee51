#include "config/model.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "config/steps.h"
#include "config/values.h"
#include "proto/units.h"
#include "proto/utf8.h"

enum key {
	KEY_BASED_ON,
	KEY_DESCRIPTION,
	KEY_CONTROLLER,
	KEY_BUSES,
	KEY_ADDRESS,
	KEY_LOGIC_VOLTAGE,
	KEY_SPI_LIMIT,
	KEY_SPI_SPEED,
	KEY_RATED_HOURS,
	KEY_WIDTH,
	KEY_HEIGHT,
	KEY_COLUMN_OFFSET,
	KEY_ACK, /* from here yes or no */
	KEY_CHARGE_PUMP,
	KEY_SEGMENT_REMAP,
	KEY_COM_REVERSE,
	KEY_CONTRAST, /* from here bytes */
	KEY_CONTRAST_MIN,
	KEY_CONTRAST_MAX,
	KEY_MULTIPLEX,
	KEY_DISPLAY_OFFSET,
	KEY_COM_PINS,
	KEY_CLOCK,
	KEY_PRECHARGE,
	KEY_VCOMH,
	KEY_SEQUENCES, /* from here in the order of enum sequence_name */
	KEY_COUNT = KEY_SEQUENCES + SEQUENCE_COUNT,
};

const char *const model_keys[KEY_COUNT + 1] = {
	"based_on",       "description",   "controller",   "buses",        "address",
	"logic_voltage",  "spi_limit",     "spi_speed",    "rated_hours",  "width",
	"height",         "column_offset", "ack",          "charge_pump",  "segment_remap",
	"com_reverse",    "contrast",      "contrast_min", "contrast_max", "multiplex",
	"display_offset", "com_pins",      "clock",        "precharge",    "vcomh",
	"init",           "resync",        "power_up",     "light_up",     "refresh",
	"display_off",    "standby",       "power_down",   "saver_on",     "saver_off",
};

const char *const model_bus_names[] = { "i2c", "spi", "6800", "8080", NULL };

/* The keys as they stand once every layer is applied. */
struct draft {
	const struct ini_entry *asker;
	size_t layer_count;
	struct layer {
		const struct ini_entry *entries;
		size_t count;
	} layers[LIBRARY_MAX_DEPTH + 1]; /* the oldest ancestor first, the panel's section last */

	const struct ini_entry *source[KEY_COUNT];
	int rank[KEY_COUNT]; /* rises with each entry, so that blame falls on the latest */
	int value[KEY_SEQUENCES];
};

static int key_of(const struct ini_entry *entry)
{
	for (int key = 0; key < KEY_COUNT; key++)
		if (strcmp(entry->key, model_keys[key]) == 0)
			return key;
	return -1;
}

static int parse_number(enum key key, const char *text, int *value, struct problem *why)
{
	bool flag = false;

	if (key >= KEY_CONTRAST)
		return values_parse_register(text, value, why);
	if (key == KEY_RATED_HOURS)
		return units_parse_int(text, 0, 10000000, value, why);
	if (key < KEY_ACK)
		return units_parse_int(text, key != KEY_COLUMN_OFFSET, 1024, value, why);

	int result = units_parse_bool(text, &flag, why);
	*value = flag;
	return result;
}

static int parse_value(enum key key, const char *text, int *value, struct model_facts *facts,
		       struct problem *why)
{
	switch (key) {
	case KEY_BASED_ON:
		return 0;
	case KEY_DESCRIPTION:
		utf8_printable(facts->description, sizeof facts->description, text);
		return 0;
	case KEY_CONTROLLER:
		*value = ini_word(text, controller_names(), why);
		return LESSER(*value, 0);
	case KEY_BUSES:
		return values_parse_buses(text, facts, why);
	case KEY_ADDRESS:
		return values_parse_address(text, value, why);
	case KEY_LOGIC_VOLTAGE:
		return values_parse_logic_voltage(text, value, why);
	case KEY_SPI_LIMIT:
	case KEY_SPI_SPEED:
		return values_parse_clock(text, value, why);
	default:
		return parse_number(key, text, value, why);
	}
}

static int apply_entry(struct draft *draft, const struct ini_entry *entry, bool in_section,
		       struct model_facts *facts, struct problem *why)
{
	int key = key_of(entry);
	if (key < 0 && in_section)
		return 0;
	if (key < 0)
		return ini_refuse(entry, why, "not a profile key; %s",
				  ini_suggest_key(entry->key, model_keys).text);
	if (key == KEY_BASED_ON && in_section)
		return ini_refuse(entry, why, "belongs in a profile; here, set model");
	if (key < KEY_SEQUENCES && entry->appends)
		return ini_refuse(entry, why, "only a sequence takes +=; write =");

	if (!entry->appends)
		draft->source[key] = entry;
	if (key >= KEY_SEQUENCES)
		return 0;
	return ini_blame(entry, parse_value(key, entry->value, &draft->value[key], facts, why),
			 why);
}

static int apply_layers(struct draft *draft, struct model_facts *facts, struct problem *why)
{
	int rank = 0;

	for (size_t layer = 0; layer < draft->layer_count; layer++) {
		for (size_t i = 0; i < draft->layers[layer].count; i++) {
			const struct ini_entry *entry = &draft->layers[layer].entries[i];
			int result = apply_entry(draft, entry, layer + 1 == draft->layer_count,
						 facts, why);
			if (result < 0)
				return result;
			if (key_of(entry) >= 0)
				draft->rank[key_of(entry)] = ++rank;
		}
	}
	return 0;
}

/* Of two keys that conflict, the one set last is most likely the user's. */
static enum key later(const struct draft *draft, enum key a, enum key b)
{
	return draft->rank[a] > draft->rank[b] ? a : b;
}

static const struct ini_entry *latest(const struct draft *draft, enum key a, enum key b)
{
	return draft->source[later(draft, a, b)];
}

static int check_complete(const struct draft *draft, struct problem *why)
{
	static const int needed[] = {
		KEY_CONTROLLER,
		KEY_WIDTH,
		KEY_HEIGHT,
		KEY_BUSES,
		KEY_CONTRAST,
		KEY_CONTRAST_MIN,
		KEY_CONTRAST_MAX,
		KEY_SEQUENCES + SEQUENCE_POWER_UP,
		KEY_SEQUENCES + SEQUENCE_LIGHT_UP,
		KEY_SEQUENCES + SEQUENCE_REFRESH,
		KEY_SEQUENCES + SEQUENCE_DISPLAY_OFF,
		KEY_SEQUENCES + SEQUENCE_STANDBY,
		KEY_SEQUENCES + SEQUENCE_POWER_DOWN,
	};

	for (size_t i = 0; i < COUNT_OF(needed); i++)
		if (!draft->source[needed[i]])
			return ini_refuse(
				draft->asker, why,
				"the profile %s lacks %s; set it, or start the profile with based_on = MODEL",
				draft->asker->value, model_keys[needed[i]]);
	return 0;
}

static int check_geometry(const struct draft *draft, const struct profile *profile,
			  struct problem *why)
{
	const struct controller *controller = profile->controller;

	if (profile->height > controller->ram_height)
		return ini_refuse(latest(draft, KEY_HEIGHT, KEY_CONTROLLER), why,
				  "%d rows are past the %s's RAM; the height can be at most %d",
				  profile->height, controller->name, controller->ram_height);
	if (profile->width > controller->ram_width)
		return ini_refuse(latest(draft, KEY_WIDTH, KEY_CONTROLLER), why,
				  "%d columns are past the %s's RAM; the width can be at most %d",
				  profile->width, controller->name, controller->ram_width);
	if (profile->column_offset + profile->width > controller->ram_width)
		return ini_refuse(
			latest(draft, later(draft, KEY_COLUMN_OFFSET, KEY_WIDTH), KEY_CONTROLLER),
			why,
			"%d columns from offset %d are past the %s's RAM of %d; column_offset can be at most %d",
			profile->width, profile->column_offset, controller->name,
			controller->ram_width, controller->ram_width - profile->width);
	if (profile->column_offset && controller->turns_itself)
		return ini_refuse(latest(draft, KEY_COLUMN_OFFSET, KEY_CONTROLLER), why,
				  "the %s takes its first column from init; set column_offset to 0",
				  controller->name);
	for (enum key key = KEY_MULTIPLEX; key <= KEY_DISPLAY_OFFSET; key++)
		if (draft->value[key] >= controller->ram_height && !controller->turns_itself)
			return ini_refuse(latest(draft, key, KEY_CONTROLLER), why,
					  "0x%02x is past the %s's RAM; %s can be at most 0x%02x",
					  draft->value[key], controller->name, model_keys[key],
					  controller->ram_height - 1);
	return 0;
}

static int check_contrast(const struct draft *draft, const struct profile *profile,
			  struct problem *why)
{
	if (profile->contrast < profile->contrast_min || profile->contrast > profile->contrast_max)
		return ini_refuse(
			latest(draft, KEY_CONTRAST,
			       profile->contrast < profile->contrast_min ? KEY_CONTRAST_MIN
									 : KEY_CONTRAST_MAX),
			why,
			"the contrast 0x%02x is outside the module's range, 0x%02x (contrast_min) to 0x%02x (contrast_max)",
			profile->contrast, profile->contrast_min, profile->contrast_max);
	return 0;
}

static struct named_byte name_byte(const struct draft *draft, enum key key, uint8_t byte)
{
	return (struct named_byte){ .name = model_keys[key],
				    .byte = { BYTE_FIXED, byte, byte },
				    .is_unset = !draft->source[key] };
}

static void name_bytes(const struct draft *draft, const struct controller *controller,
		       struct named_byte *names)
{
	const int *value = draft->value;
	/* Sino Wealth's controllers switch the pump with AD, Solomon's with 8D. */
	bool is_sino_wealth = strncmp(controller->name, "sh", 2) == 0;
	uint8_t pump_off = is_sino_wealth ? 0x8a : 0x10, pump_on = is_sino_wealth ? 0x8b : 0x14;

	*names++ = (struct named_byte){ .name = "contrast", .byte.kind = BYTE_CONTRAST };
	*names++ = (struct named_byte){ .name = "start_line",
					.byte = { BYTE_START_LINE, 0x40, 0x40 } };
	*names++ = name_byte(draft, KEY_CHARGE_PUMP, value[KEY_CHARGE_PUMP] ? pump_on : pump_off);
	*names++ = name_byte(draft, KEY_SEGMENT_REMAP, value[KEY_SEGMENT_REMAP] ? 0xa1 : 0xa0);
	*names++ = name_byte(draft, KEY_COM_REVERSE, value[KEY_COM_REVERSE] ? 0xc8 : 0xc0);
	*names++ = name_byte(draft, KEY_LOGIC_VOLTAGE, value[KEY_LOGIC_VOLTAGE] ? 0x60 : 0x40);
	for (enum key key = KEY_MULTIPLEX; key <= KEY_VCOMH; key++)
		*names++ = name_byte(draft, key, (uint8_t)value[key]);
	names->name = NULL;
}

/* A register's key in the panel's section would otherwise be taken in silence, and do nothing. */
static int check_used(const struct draft *draft, const struct named_byte *names,
		      const struct profile *profile, struct problem *why)
{
	const struct layer *section = &draft->layers[draft->layer_count - 1];

	for (; names->name; names++)
		for (size_t i = 0; i < section->count && !names->is_used; i++)
			if (strcmp(section->entries[i].key, names->name) == 0)
				return ini_refuse(&section->entries[i], why,
						  "no sequence of the %s sends this; remove it",
						  profile->model);
	return 0;
}

static int blame_steps(const struct draft *draft, const struct ini_entry *entry,
		       struct problem *why)
{
	const struct ini_entry *controller = draft->source[KEY_CONTROLLER];

	ini_blame(entry, -EINVAL, why);
	if (!controller || draft->rank[key_of(entry)] > draft->rank[KEY_CONTROLLER] ||
	    entry->file == controller->file)
		return -EINVAL;
	return ini_refuse(controller, why,
			  "the model's sequences do not suit it; choose a model that has it (%s)",
			  why->message);
}

/* Steps before a sequence's last = are not read: they may be for another controller. */
static int parse_sequences(const struct draft *draft, struct profile *profile, struct problem *why)
{
	struct named_byte names[KEY_SEQUENCES];
	bool begun[KEY_COUNT] = { false };

	name_bytes(draft, profile->controller, names);
	for (size_t layer = 0; layer < draft->layer_count; layer++) {
		for (size_t i = 0; i < draft->layers[layer].count; i++) {
			const struct ini_entry *entry = &draft->layers[layer].entries[i];
			int key = key_of(entry);
			if (key < KEY_SEQUENCES)
				continue;
			begun[key] |= !draft->source[key] || draft->source[key] == entry;
			if (begun[key] &&
			    steps_parse(entry->value, names, key - KEY_SEQUENCES, profile, why) < 0)
				return blame_steps(draft, entry, why);
		}
	}
	return check_used(draft, names, profile, why);
}

static void fill_facts(const struct draft *draft, struct model_facts *facts)
{
	const int *value = draft->value;
	struct profile *profile = &facts->profile;

	profile->controller = controller_find(controller_names()[value[KEY_CONTROLLER]]);
	profile->width = value[KEY_WIDTH];
	profile->height = value[KEY_HEIGHT];
	profile->column_offset = value[KEY_COLUMN_OFFSET];
	profile->contrast = (uint8_t)value[KEY_CONTRAST];
	profile->contrast_min = (uint8_t)value[KEY_CONTRAST_MIN];
	profile->contrast_max = (uint8_t)value[KEY_CONTRAST_MAX];
	profile->rated_hours = value[KEY_RATED_HOURS];
	facts->address = (uint8_t)value[KEY_ADDRESS];
	facts->ack = value[KEY_ACK];
	facts->spi_limit = (uint32_t)value[KEY_SPI_LIMIT];
	facts->spi_speed = (uint32_t)LESSER(value[KEY_SPI_SPEED], value[KEY_SPI_LIMIT]);
}

static void fill_module(const struct draft *draft, const struct profile *profile,
			struct virtual_module *module)
{
	const int *value = draft->value;

	snprintf(module->name, sizeof module->name, "%s", profile->model);
	snprintf(module->controller, sizeof module->controller, "%s", profile->controller->name);
	module->width = profile->width;
	module->height = profile->height;
	module->column_offset = profile->column_offset;
	module->segment_remap = value[KEY_SEGMENT_REMAP];
	module->com_reverse = value[KEY_COM_REVERSE];
	module->multiplex = (uint8_t)value[KEY_MULTIPLEX];
	module->com_pins = (uint8_t)value[KEY_COM_PINS];
	module->display_offset = (uint8_t)value[KEY_DISPLAY_OFFSET];
	module->address = (uint8_t)value[KEY_ADDRESS];
	module->external_vcc = draft->source[KEY_CHARGE_PUMP] && !value[KEY_CHARGE_PUMP];
	module->low_logic_voltage = value[KEY_LOGIC_VOLTAGE];
	module->contrast_max = profile->contrast_max;
}

static int finish(struct draft *draft, struct model_facts *facts, struct problem *why)
{
	int result = apply_layers(draft, facts, why);
	if (result == 0)
		result = check_complete(draft, why);
	if (result < 0)
		return result;

	fill_facts(draft, facts);
	fill_module(draft, &facts->profile, &facts->module);
	if (check_geometry(draft, &facts->profile, why) < 0 ||
	    check_contrast(draft, &facts->profile, why) < 0 ||
	    parse_sequences(draft, &facts->profile, why) < 0)
		return -EINVAL;
	if (!steps_write_picture(&facts->profile.sequences[SEQUENCE_LIGHT_UP]))
		return ini_refuse(draft->source[KEY_SEQUENCES + SEQUENCE_LIGHT_UP], why,
				  "it would light whatever RAM holds; add the step picture");
	return 0;
}

int model_resolve(const struct library *library, const struct ini_entry *asker,
		  const struct ini_entry *section, size_t count, struct model_facts *facts,
		  struct problem *why)
{
	/* Every controller here takes 4 MHz. */
	struct draft draft = {
		.asker = asker,
		.value = { [KEY_ACK] = true, [KEY_SPI_LIMIT] = 4000000, [KEY_SPI_SPEED] = 4000000 },
	};
	struct lineage lineage;

	memset(facts, 0, sizeof *facts);
	int result = library_read(library, asker, &lineage, why);
	if (result == 0) {
		for (size_t i = lineage.count; i-- > 0; draft.layer_count++) {
			draft.layers[draft.layer_count].entries = lineage.files[i].ini.entries;
			draft.layers[draft.layer_count].count = lineage.files[i].ini.count;
		}
		draft.layers[draft.layer_count].entries = section;
		draft.layers[draft.layer_count++].count = count;
		snprintf(facts->profile.model, sizeof facts->profile.model, "%s",
			 lineage.files[0].model);
		result = finish(&draft, facts, why);
	}
	library_release(&lineage);
	return result;
}

void model_format_buses(const struct model_facts *facts, const char *separator, char *out,
			size_t size)
{
	out[0] = '\0';
	for (size_t i = 0; i < facts->bus_count; i++)
		snprintf(out + strlen(out), size - strlen(out), "%s%s", i ? separator : "",
			 model_bus_names[facts->buses[i]]);
}
