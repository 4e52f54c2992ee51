/* The daemon's life: start, reload, suspend and stop, and what systemd is told of them. */
#pragma once

#include "service/options.h"

/* Returns the exit status. */
int service_run(const struct options *options);
