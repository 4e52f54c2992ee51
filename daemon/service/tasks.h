/* What oledd does besides serving. Each returns the exit status. */
#pragma once

#include "service/options.h"

int tasks_check_config(const struct options *options);
int tasks_list_models(const struct options *options);
int tasks_show_model(const struct options *options);

/* Never raises a rail, and leaves the socket and the stored files alone. */
int tasks_power_down(const struct options *options);
