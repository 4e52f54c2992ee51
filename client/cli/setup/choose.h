/* Fills in the parts of a plan that the command line left open: where the panel is, and which. */
#pragma once

#include "client/cli/setup/plan.h"

/* Lists the buses and what answers there, within what the plan already says. */
int choose_list_places(const struct plan *plan, struct problem *why);

/* Unless `may_ask`, only a place that is beyond doubt will do. Adds a guess at the model. */
int choose_place(struct plan *plan, bool may_ask, struct problem *why);

/* From those that `config` can name. */
int choose_model(struct plan *plan, const char *config, struct problem *why);

/* The reset line, and on SPI the D/C line. */
int choose_lines(struct plan *plan, struct problem *why);
