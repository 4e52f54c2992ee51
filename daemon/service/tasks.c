#include "service/tasks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "config/model.h"
#include "proto/utf8.h"
#include "scene/live.h"
#include "service/outputs.h"

static int fail(int status, const struct problem *why)
{
	log_line(LOG_ERR, "%s", why->message);
	return status;
}

static void print_panels(const struct config *config)
{
	for (size_t i = 0; i < config->count; i++) {
		const struct panel_config *panel = config->panels[i];

		printf("%s: %s, %s\n", panel->name, panel->profile.model,
		       panel->wiring.is_virtual ? "virtual" : model_bus_names[panel->wiring.kind]);
	}
	puts(config->count ? "The config is valid." : "The config is valid, but has no panel.");
}

int tasks_check_config(const struct options *options)
{
	struct commons commons = { .fonts = fonts_create(), .live = live_create("") };
	struct config *config = NULL;
	struct problem why;
	struct setup setup;

	if (!commons.fonts || !commons.live) {
		live_destroy(commons.live);
		fonts_destroy(commons.fonts);
		problem_no_memory(&why);
		return fail(EXIT_FAILURE, &why);
	}
	int result = options_read_config(options, &config, &why);
	if (result == 0)
		result = setup_load(&setup, config, &commons, &why);
	if (result == 0) {
		print_panels(config);
		setup_release(&setup);
	}
	live_destroy(commons.live);
	fonts_destroy(commons.fonts);
	return result < 0 ? fail(EX_CONFIG, &why) : EXIT_SUCCESS;
}

static struct ini_entry asking_for(const char *model)
{
	return (struct ini_entry){ .file = "--show-model", .key = "model", .value = model };
}

static int print_model(const struct library *library, const char *model, struct problem *why)
{
	static struct model_facts facts;
	struct ini_entry asker = asking_for(model);
	char size[32], buses[32], description[256];

	int result = model_resolve(library, &asker, NULL, 0, &facts, why);
	if (result < 0)
		return result;
	snprintf(size, sizeof size, "%dx%d", facts.profile.width, facts.profile.height);
	model_format_buses(&facts, ",", buses, sizeof buses);
	printf("%-18s %-8s %-18s %s\n", facts.profile.model, size, buses,
	       utf8_printable(description, sizeof description, facts.description));
	return 0;
}

int tasks_list_models(const struct options *options)
{
	struct library *library = config_library(options->config_path);
	struct problem why;

	if (!library) {
		problem_no_memory(&why);
		return fail(EXIT_FAILURE, &why);
	}
	/* One broken profile of the user's should not hide the others. */
	for (const char *const *model = library_models(library); *model; model++)
		if (print_model(library, *model, &why) < 0)
			log_line(LOG_WARNING, "%s", why.message);
	library_destroy(library);
	return EXIT_SUCCESS;
}

static const char *value_in(const struct lineage *lineage, const char *key)
{
	for (size_t file = 0; file < lineage->count; file++) {
		const struct ini *ini = &lineage->files[file].ini;

		for (size_t i = 0; i < ini->count; i++)
			if (ini->entries[i].key && strcmp(ini->entries[i].key, key) == 0)
				return ini->entries[i].value;
	}
	return NULL;
}

/* The sequences come last among the keys, and start with init. */
static void print_values(const struct lineage *lineage)
{
	char text[256];

	for (const char *const *key = model_keys; strcmp(*key, "init") != 0; key++) {
		const char *value = value_in(lineage, *key);

		if (value && strcmp(*key, "based_on") != 0)
			printf("%s = %s\n", *key, utf8_printable(text, sizeof text, value));
	}
}

int tasks_show_model(const struct options *options)
{
	struct library *library = config_library(options->config_path);
	struct ini_entry asker = asking_for(options->shown_model);
	struct lineage lineage = { 0 };
	struct problem why;

	int result =
		library ? library_read(library, &asker, &lineage, &why) : problem_no_memory(&why);
	if (result == 0)
		print_values(&lineage);
	library_release(&lineage);
	library_destroy(library);
	return result < 0 ? fail(EX_CONFIG, &why) : EXIT_SUCCESS;
}

static void ignore_report(void *data)
{
	(void)data;
}

/* Returns whether the panel is known to be off. */
static bool power_down(struct driver *driver, const char *name)
{
	struct panel_report report;

	if (!driver) {
		log_line(LOG_ERR, "%s: out of memory", name);
		return false;
	}
	panel_step(driver->panel, &(struct panel_wish){ .power = POWER_OFF });
	panel_report(driver->panel, &report);
	if (report.power != POWER_OFF)
		log_line(LOG_WARNING, "%s: cannot power down: %s", name, report.fault.message);
	return report.power == POWER_OFF;
}

int tasks_power_down(const struct options *options)
{
	struct driver *drivers[CONFIG_MAX_PANELS] = { NULL };
	struct config *config;
	struct problem why;
	int status = EXIT_SUCCESS;

	if (options_read_config(options, &config, &why) < 0)
		return fail(EX_CONFIG, &why);
	struct line_pool *pool = line_pool_create();
	for (size_t i = 0; pool && i < config->count; i++)
		drivers[i] = driver_create(config->panels[i], pool, ignore_report, NULL);
	for (size_t i = 0; i < config->count; i++)
		if (!power_down(drivers[i], config->panels[i]->name))
			status = EXIT_FAILURE;
	for (size_t i = 0; i < config->count; i++)
		driver_destroy(drivers[i]);
	line_pool_destroy(pool);
	config_destroy(config);
	return status;
}
