/* All the panels of the config, and how they follow it when it is read again. */
#pragma once

#include "config/config.h"
#include "service/output.h"

#define OUTPUTS_NO_PANEL "no panel is set up yet; run \"sudo oledctl setup\""

/* Start it as zeros. */
struct outputs {
	struct config *config;
	size_t count;
	struct output *all[CONFIG_MAX_PANELS];
	bool suspended;
};

/* A config with the files that it names, checked. */
struct setup {
	struct config *config;
	struct items *idle_files[CONFIG_MAX_PANELS];
};

/* Takes `config`, even if it fails. */
int setup_load(struct setup *setup, struct config *config, const struct commons *commons,
	       struct problem *why);
void setup_release(struct setup *setup);

/*
 * Takes the setup. Panels keep their screens by name, and one whose module and wiring are the
 * same does not blink. It fails only without memory, and the daemon must then stop.
 */
int outputs_apply(struct outputs *outputs, struct output_host *host, struct setup *setup,
		  struct problem *why);

/* Powers all down, side by side. */
void outputs_close(struct outputs *outputs);

void outputs_set_suspended(struct outputs *outputs, bool suspended);

/* NULL stands for the first. */
int outputs_find(const struct outputs *outputs, const char *name, struct output **output,
		 struct problem *why);
