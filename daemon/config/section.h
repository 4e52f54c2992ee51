/* One [panel NAME] section of the config file, checked. */
#pragma once

#include <limits.h>

#include "config/library.h"
#include "config/settings.h"
#include "proto/quota.h"

enum button_role { BUTTON_WAKE, BUTTON_NEXT, BUTTON_ROLES };

struct panel_config {
	char name[LIMIT_NAME_BYTES + 1];
	struct profile profile;
	struct wiring wiring;
	struct line_spec buttons[BUTTON_ROLES];
	struct settings settings;
	char idle_file[PATH_MAX]; /* with IDLE_FILE */
	int idle_file_line;
};

/* The entries that follow a section's header. */
struct section {
	const struct ini_entry *header, *entries;
	size_t count;
};

const struct ini_entry *section_find(const struct section *section, const char *key);

/* `folder` is the config file's. `panel` starts as zeros, but for its name. */
int section_parse(const struct section *section, const struct library *library, const char *folder,
		  struct panel_config *panel, struct problem *why);
