#include "service/outputs.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "proto/suggest.h"
#include "service/idle_file.h"

int setup_load(struct setup *setup, struct config *config, const struct commons *commons,
	       struct problem *why)
{
	*setup = (struct setup){ .config = config };
	for (size_t i = 0; i < config->count; i++) {
		int result = idle_file_load(config->path, config->panels[i], commons,
					    &setup->idle_files[i], why);
		if (result < 0) {
			setup_release(setup);
			return result;
		}
	}
	return 0;
}

void setup_release(struct setup *setup)
{
	for (size_t i = 0; i < CONFIG_MAX_PANELS; i++)
		items_destroy(setup->idle_files[i]);
	config_destroy(setup->config);
	*setup = (struct setup){ 0 };
}

static const char *name_of(const struct output *output)
{
	return output->display->config->name;
}

static int index_in(const struct config *config, const struct output *output)
{
	for (size_t i = 0; config && i < config->count; i++)
		if (strcmp(config->panels[i]->name, name_of(output)) == 0)
			return (int)i;
	return -1;
}

static bool must_let_go(const struct output *output, const struct config *config)
{
	int index = index_in(config, output);
	return output->driver &&
	       (!config || index < 0 || !driver_serves(output->driver, config->panels[index]));
}

/* All old hardware is let go before any new is taken, since a device may pass to another name. */
static void keep_only(struct outputs *outputs, const struct config *config)
{
	struct output *kept[CONFIG_MAX_PANELS] = { NULL };

	for (size_t i = 0; i < outputs->count; i++)
		if (outputs->all[i] && must_let_go(outputs->all[i], config))
			worker_stop(outputs->all[i]->driver->worker);

	for (size_t i = 0; i < outputs->count; i++) {
		struct output *output = outputs->all[i];
		int index = output ? index_in(config, output) : -1;

		if (index < 0) {
			output_destroy(output);
			continue;
		}
		if (must_let_go(output, config))
			output_unwire(output);
		kept[index] = output;
	}
	memcpy(outputs->all, kept, sizeof kept);
	outputs->count = config ? config->count : 0;
}

static bool follow(struct outputs *outputs, struct output_host *host, struct setup *setup,
		   size_t index)
{
	const struct panel_config *config = setup->config->panels[index];
	struct items *idle_file = setup->idle_files[index];

	setup->idle_files[index] = NULL;
	if (outputs->all[index])
		return output_reconfigure(outputs->all[index], config, idle_file);
	outputs->all[index] = output_create(host, config, idle_file);
	return outputs->all[index];
}

int outputs_apply(struct outputs *outputs, struct output_host *host, struct setup *setup,
		  struct problem *why)
{
	bool is_whole = true;

	keep_only(outputs, setup->config);
	for (size_t i = 0; is_whole && i < outputs->count; i++)
		is_whole = follow(outputs, host, setup, i);
	for (size_t i = 0; is_whole && i < outputs->count; i++)
		is_whole = output_wire(outputs->all[i]);

	if (is_whole) {
		struct config *old = outputs->config;
		outputs->config = setup->config;
		setup->config = old;
		outputs_set_suspended(outputs, outputs->suspended);
	} else {
		outputs_close(outputs);
	}
	setup_release(setup);
	return is_whole ? 0 : problem_no_memory(why);
}

void outputs_close(struct outputs *outputs)
{
	keep_only(outputs, NULL);
	config_destroy(outputs->config);
	outputs->config = NULL;
}

void outputs_set_suspended(struct outputs *outputs, bool suspended)
{
	outputs->suspended = suspended;
	for (size_t i = 0; i < outputs->count; i++) {
		outputs->all[i]->display->suspended = suspended;
		output_touch(outputs->all[i]);
	}
}

int outputs_find(const struct outputs *outputs, const char *name, struct output **output,
		 struct problem *why)
{
	const char *names[CONFIG_MAX_PANELS + 1] = { NULL };

	if (outputs->count == 0)
		return problem_set(why, ENODEV, OUTPUTS_NO_PANEL);
	for (size_t i = 0; i < outputs->count; i++) {
		names[i] = name_of(outputs->all[i]);
		*output = outputs->all[i];
		if (!name || strcasecmp(name, names[i]) == 0)
			return 0;
	}
	return problem_in_field(why, ENODEV, "panel", "there is no panel \"%.64s\"; %s", name,
				suggest_mend(name, names).text);
}
