/* What setup learns by running oledd, which alone reads profiles and configs. */
#pragma once

#include "client/cli/setup/ask.h"
#include "client/cli/setup/plan.h"

enum { DAEMON_MAX_MODELS = 256 };

struct models {
	int count;
	struct choice choices[DAEMON_MAX_MODELS]; /* the word is the model's name */
};

/* The oledd that was built or installed with this program. */
const char *daemon_path(void);

/* Those that `config` can name and that have `bus`. Every model has the virtual bus. */
int daemon_list_models(const char *config, const char *bus, struct models *models,
		       struct problem *why);

/* The keys of a model's profile. */
int daemon_show_model(const char *config, const char *model, struct plan *profile,
		      struct problem *why);

/* The message names neither the file nor the line. */
int daemon_check_config(const char *path, struct problem *why);
