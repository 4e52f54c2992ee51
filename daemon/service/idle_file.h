/* The JSON file that `idle_screen` names: a list of items, or Draw's parameters. */
#pragma once

#include "service/display.h"

/* Gives NULL if the panel names none. An error has the file, line and column. */
int idle_file_load(const char *config_path, const struct panel_config *panel,
		   const struct commons *commons, struct items **items, struct problem *why);
