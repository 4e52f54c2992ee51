#include "config/config.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/lines.h"

struct folder {
	char path[PATH_MAX];
};

static struct folder folder_of(const char *path)
{
	struct folder copy, folder;
	snprintf(copy.path, sizeof copy.path, "%s", path);
	snprintf(folder.path, sizeof folder.path, "%s", dirname(copy.path));
	return folder;
}

struct library *config_library(const char *path)
{
	char profiles[PATH_MAX];
	snprintf(profiles, sizeof profiles, "%s/panels", folder_of(path).path);
	return library_create(profiles);
}

static int check_device(const struct section *section, const struct wiring *wiring,
			const struct panel_config *earlier, struct problem *why)
{
	const struct wiring *other = &earlier->wiring;
	const struct ini_entry *device = section_find(section, "device");

	if (!wiring->device[0] || strcmp(wiring->device, other->device) != 0)
		return 0;
	if (wiring->kind == BUS_I2C && wiring->address == other->address)
		return ini_refuse(
			device, why,
			"panel %s has address 0x%02x on this bus too; set another address, as the module is strapped",
			earlier->name, wiring->address);
	if (wiring->kind == BUS_SPI)
		return ini_refuse(device, why,
				  "panel %s has it too; give each its own, as /dev/spidev0.1",
				  earlier->name);
	return 0;
}

static int check_against_earlier(const struct config *config, const struct section *sections,
				 struct problem *why)
{
	size_t last = config->count - 1;
	const struct panel_config *panel = config->panels[last];

	for (size_t i = 0; i < last; i++) {
		if (strcasecmp(panel->name, config->panels[i]->name) == 0)
			return ini_refuse(sections[last].header, why,
					  "line %d has a panel %s too; give each its own name",
					  sections[i].header->line, panel->name);
		if (check_device(&sections[last], &panel->wiring, config->panels[i], why) < 0 ||
		    lines_check_sharing(&sections[last], &sections[i], why) < 0)
			return -EINVAL;
	}
	return 0;
}

static int add_panel(struct config *config, const struct section *sections,
		     const struct library *library, struct problem *why)
{
	const struct section *section = &sections[config->count];
	struct panel_config *panel = calloc(1, sizeof *panel);
	if (!panel)
		return problem_no_memory(why);
	config->panels[config->count++] = panel;

	if (ini_panel_name(section->header, panel->name, why) < 0 ||
	    section_parse(section, library, folder_of(config->path).path, panel, why) < 0)
		return -EINVAL;
	return check_against_earlier(config, sections, why);
}

static int add_panels(struct config *config, const struct ini *ini, const struct library *library,
		      struct problem *why)
{
	struct section sections[CONFIG_MAX_PANELS];

	for (size_t at = 0; at < ini->count;) {
		const struct ini_entry *header = &ini->entries[at++];
		if (header->key)
			return ini_refuse(header, why,
					  "belongs to a panel; put [panel main] above it");
		if (config->count == CONFIG_MAX_PANELS)
			return ini_refuse(header, why, "more than the limit of %d panels",
					  CONFIG_MAX_PANELS);

		struct section *section = &sections[config->count];
		*section = (struct section){ header, header + 1, 0 };
		for (; at < ini->count && ini->entries[at].key; at++)
			section->count++;
		int result = add_panel(config, sections, library, why);
		if (result < 0)
			return result;
	}
	return 0;
}

static int from_ini(const char *path, const struct ini *ini, struct config **out,
		    struct problem *why)
{
	struct library *library = config_library(path);
	struct config *config = calloc(1, sizeof *config);

	if (config)
		config->path = strdup(path);
	int result = library && config && config->path ? add_panels(config, ini, library, why)
						       : problem_no_memory(why);
	library_destroy(library);
	if (result < 0)
		config_destroy(config);
	else
		*out = config;
	return result;
}

int config_parse(const char *path, const char *bytes, size_t size, struct config **config,
		 struct problem *why)
{
	struct ini ini;
	int result = ini_parse(&ini, path, bytes, size, why);
	if (result == 0)
		result = from_ini(path, &ini, config, why);
	ini_release(&ini);
	return result;
}

int config_read(const char *path, struct config **config, struct problem *why)
{
	struct ini ini;
	int result = ini_read(&ini, path, why);
	if (result == 0)
		result = from_ini(path, &ini, config, why);
	ini_release(&ini);
	return result;
}

int config_virtual(const char *path, const char *model, struct config **config, struct problem *why)
{
	struct ini_entry entries[] = {
		{ "--virtual", 0, NULL, "panel main", false },
		{ "--virtual", 0, "model", model, false },
		{ "--virtual", 0, "bus", "virtual", false },
	};
	return from_ini(path, &(struct ini){ .entries = entries, .count = COUNT_OF(entries) },
			config, why);
}

void config_destroy(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->count; i++)
		free(config->panels[i]);
	free(config->path);
	free(config);
}
