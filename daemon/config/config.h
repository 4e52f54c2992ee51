/* The config file: text in, checked panels out. An error names the file, line and mend. */
#pragma once

#include "config/section.h"

enum { CONFIG_MAX_PANELS = 16 };

struct config {
	char *path;
	size_t count;
	struct panel_config *panels[CONFIG_MAX_PANELS];
};

/* `path` need not exist here: it is for messages, and for the profiles in panels/ beside it. */
int config_parse(const char *path, const char *bytes, size_t size, struct config **config,
		 struct problem *why);

/* -ENOENT only if the file itself is missing. */
int config_read(const char *path, struct config **config, struct problem *why);

/* One virtual panel named main. */
int config_virtual(const char *path, const char *model, struct config **config,
		   struct problem *why);

void config_destroy(struct config *config);

/* The profiles that a config file at `path` can use. */
struct library *config_library(const char *path);
