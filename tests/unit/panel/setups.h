/* Every profile on each of its buses, wired in each usual way, as virtual panels. */
#pragma once

#include "config/config.h"
#include "virtual/virtual_panel.h"

/* Setups are numbered from 0, and kept for the life of the program. */
size_t setups_count(void);
const struct panel_config *setups_get(size_t index);

/* One more, from the keys of a section, with "bus = virtual" added. */
const struct panel_config *setups_parse(const char *keys);

/* Fails the test, and names the setup by its keys. */
#define assert_with(config, condition)                                                             \
	do {                                                                                       \
		if (!(condition))                                                                  \
			fail_msg("not so: %s\n%s", #condition, setups_keys(config));               \
	} while (0)
const char *setups_keys(const struct panel_config *config);

void setups_assert_no_broken_rule(const struct panel_config *config,
				  const struct virtual_panel *model);

/* Whether the glass is lit and shows exactly that upright picture, turned clockwise. */
bool setups_glass_shows(const struct virtual_panel *model, const struct frame *picture, int rotate);
