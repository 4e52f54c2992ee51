/* From what the user sees to a change in the plan. */
#pragma once

#include "client/cli/setup/plan.h"

struct mender {
	const char *config; /* for the profiles beside it */

	/* A symptom that stays gets its next mend, in place of the last. */
	const struct symptom *last;
	int attempt;
	struct plan before;
};

/* Asks what the panel shows. Returns 1 if it is right, and otherwise 0 with the next to try. */
int mend_ask(struct mender *mender, struct plan *plan, struct problem *why);
