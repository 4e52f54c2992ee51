#include "config/section.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/lines.h"
#include "config/model.h"
#include "config/values.h"
#include "proto/units.h"

enum { I2C_DEFAULT_MESSAGE = 255, SPI_DEFAULT_MESSAGE = 4096, I2C_HZ = 400000, MAX_KEYS = 128 };

static const char *const own_keys[] = { "model",        "bus",         "device",         "speed",
					"max_transfer", "virtual_bus", "virtual_module", NULL };

const struct ini_entry *section_find(const struct section *section, const char *key)
{
	for (size_t i = 0; i < section->count; i++)
		if (strcmp(section->entries[i].key, key) == 0)
			return &section->entries[i];
	return NULL;
}

static size_t add_keys(const char **all, size_t count, const char *const keys[])
{
	while (*keys && count < MAX_KEYS)
		all[count++] = *keys++;
	return count;
}

static int check_keys(const struct section *section, struct problem *why)
{
	const char *all[MAX_KEYS + 1] = { NULL };
	size_t count = add_keys(all, 0, own_keys);
	count = add_keys(all, count, settings_keys);
	size_t first_of_profile = add_keys(all, count, lines_keys);
	add_keys(all, first_of_profile, model_keys);

	for (size_t i = 0; i < section->count; i++) {
		const struct ini_entry *entry = &section->entries[i];
		int index = ini_word(entry->key, all, why);
		if (index < 0)
			return ini_refuse(entry, why, "unknown key; %s",
					  ini_suggest_key(entry->key, all).text);
		if (entry->appends && (size_t)index < first_of_profile)
			return ini_refuse(entry, why, "only a sequence takes +=; write =");
	}
	return ini_check_repeats(section->entries, section->count, why);
}

static int check_bus_kind(const struct ini_entry *entry, const struct model_facts *facts,
			  enum bus_kind kind, struct problem *why)
{
	char buses[64];

	for (size_t i = 0; i < facts->bus_count; i++)
		if (facts->buses[i] == kind)
			return 0;
	model_format_buses(facts, " or ", buses, sizeof buses);
	return ini_refuse(entry, why,
			  "the %s has no %s bus; use %s, or override buses if yours has",
			  facts->profile.model, model_bus_names[kind], buses);
}

static enum bus_kind likely_bus(const struct section *section, const struct model_facts *facts)
{
	const struct ini_entry *device = section_find(section, "device");

	if (!device)
		return facts->buses[0];
	return strstr(device->value, "spi") ? BUS_SPI : BUS_I2C;
}

static int parse_bus(const struct section *section, const struct model_facts *facts,
		     struct wiring *wiring, struct problem *why)
{
	static const char *const names[] = { "i2c", "spi", "6800", "8080", "virtual", NULL };
	const struct ini_entry *entry = section_find(section, "bus");

	if (!entry)
		return ini_refuse(section->header, why, "this panel needs a bus; add bus = %s",
				  model_bus_names[likely_bus(section, facts)]);
	int kind = ini_word(entry->value, names, why);
	wiring->is_virtual = kind == BUS_8080 + 1;
	if (wiring->is_virtual) {
		entry = section_find(section, "virtual_bus");
		kind = entry ? ini_word(entry->value, model_bus_names, why) : (int)facts->buses[0];
	}
	if (kind < 0)
		return ini_blame(entry, kind, why);
	wiring->kind = (enum bus_kind)kind;
	return check_bus_kind(entry, facts, wiring->kind, why);
}

static int parse_device(const struct section *section, struct wiring *wiring, struct problem *why)
{
	const struct ini_entry *entry = section_find(section, "device");
	bool is_i2c = wiring->kind == BUS_I2C;
	const char *example = is_i2c ? "/dev/i2c-1" : "/dev/spidev0.0";

	if (wiring->is_virtual)
		return 0;
	if (!is_i2c && wiring->kind != BUS_SPI)
		return entry ? ini_refuse(entry, why, "a parallel bus is only lines; remove this")
			     : 0;
	if (!entry)
		return ini_refuse(section->header, why,
				  "this panel needs a device, as in device = %s", example);
	if (entry->value[0] != '/' || strlen(entry->value) >= sizeof wiring->device)
		return ini_refuse(entry, why, "write the device's whole path, as in %s", example);
	if (strstr(entry->value, is_i2c ? "/dev/spidev" : "/dev/i2c-"))
		return ini_refuse(entry, why,
				  "that is not on the %s bus; change bus, or name one like %s",
				  model_bus_names[wiring->kind], example);
	snprintf(wiring->device, sizeof wiring->device, "%s", entry->value);
	return 0;
}

static int parse_speed(const struct section *section, const struct model_facts *facts,
		       struct wiring *wiring, struct problem *why)
{
	const struct ini_entry *entry = section_find(section, "speed");
	int hertz;

	wiring->speed_hz = wiring->kind == BUS_I2C ? I2C_HZ : facts->spi_speed;
	if (!entry)
		return 0;
	if (values_parse_clock(entry->value, &hertz, why) < 0)
		return ini_blame(entry, -EINVAL, why);
	wiring->speed_hz = (uint32_t)hertz;
	if (wiring->kind == BUS_SPI && wiring->speed_hz > facts->spi_limit)
		return ini_refuse(entry, why, "%s is above the %s's limit; use at most %gMHz",
				  entry->value, facts->profile.model,
				  (double)(facts->spi_limit - facts->spi_limit % 10000) / 1e6);
	return 0;
}

static int parse_transfers(const struct section *section, const struct model_facts *facts,
			   struct wiring *wiring, struct problem *why)
{
	const struct ini_entry *entry = section_find(section, "max_transfer");
	int size = wiring->kind == BUS_I2C ? I2C_DEFAULT_MESSAGE : SPI_DEFAULT_MESSAGE;

	if (entry &&
	    units_parse_int(entry->value, LINK_MIN_MESSAGE, BATCH_MAX_BYTES, &size, why) < 0)
		return ini_blame(entry, -EINVAL, why);
	if (wiring->kind == BUS_I2C && !facts->address)
		return ini_refuse(section->header, why,
				  "this panel needs an address, as in address = 0x3c");
	wiring->max_transfer = (size_t)size;
	wiring->address = facts->address;
	wiring->ack = facts->ack;
	return 0;
}

static int parse_virtual_module(const struct section *section, const struct library *library,
				struct model_facts *facts, struct wiring *wiring,
				struct problem *why)
{
	const struct ini_entry *entry = section_find(section, "virtual_module");

	if (!wiring->is_virtual) {
		entry = entry ? entry : section_find(section, "virtual_bus");
		return entry ? ini_refuse(entry, why, "needs bus = virtual; or remove this") : 0;
	}
	int result = entry ? model_resolve(library, entry, NULL, 0, facts, why) : 0;
	memcpy(&wiring->module, &facts->module, sizeof wiring->module);
	wiring->module.address = wiring->address;
	return result;
}

static int parse_setting(const struct ini_entry *entry, enum setting setting, const char *folder,
			 struct panel_config *panel, struct problem *why)
{
	if (setting != SETTING_IDLE_SCREEN || !strpbrk(entry->value, "./"))
		return settings_parse(&panel->settings, setting, entry->value, &panel->profile,
				      why);

	bool is_relative = entry->value[0] != '/';
	snprintf(panel->idle_file, sizeof panel->idle_file, "%s%s%s", is_relative ? folder : "",
		 is_relative ? "/" : "", entry->value);
	panel->idle_file_line = entry->line;
	panel->settings.idle_screen = IDLE_FILE;
	return 0;
}

static int parse_settings(const struct section *section, const char *folder,
			  struct panel_config *panel, struct problem *why)
{
	settings_init(&panel->settings);
	for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
		const struct ini_entry *entry = section_find(section, settings_keys[setting]);
		if (entry && parse_setting(entry, setting, folder, panel, why) < 0)
			return ini_blame(entry, -EINVAL, why);
	}
	return 0;
}

static int parse_wiring(const struct section *section, const struct library *library,
			struct model_facts *facts, struct panel_config *panel, struct problem *why)
{
	struct wiring *wiring = &panel->wiring;

	if (parse_bus(section, facts, wiring, why) < 0 || parse_device(section, wiring, why) < 0 ||
	    parse_speed(section, facts, wiring, why) < 0 ||
	    parse_transfers(section, facts, wiring, why) < 0 ||
	    lines_parse(section, panel, why) < 0)
		return -EINVAL;
	return parse_virtual_module(section, library, facts, wiring, why);
}

int section_parse(const struct section *section, const struct library *library, const char *folder,
		  struct panel_config *panel, struct problem *why)
{
	const struct ini_entry *model = section_find(section, "model");
	int result = check_keys(section, why);
	if (result < 0)
		return result;
	if (!model)
		return ini_refuse(
			section->header, why,
			"this panel needs a model, as in model = ssd1306-128x64; `oledd --list-models` lists them");

	struct model_facts *facts = malloc(sizeof *facts);
	if (!facts)
		return problem_no_memory(why);
	result = model_resolve(library, model, section->entries, section->count, facts, why);
	if (result == 0) {
		memcpy(&panel->profile, &facts->profile, sizeof panel->profile);
		result = parse_wiring(section, library, facts, panel, why);
	}
	free(facts);
	return result < 0 ? result : parse_settings(section, folder, panel, why);
}
