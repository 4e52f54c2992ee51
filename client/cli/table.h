#pragma once

#include "client/cli/command.h"

/* In the order of the help. Ends with NULL. */
extern const struct command *const table_commands[];

/* The options that every command takes. */
extern const struct option_spec table_common_options[];

int table_find(const char *name, const struct command **command, struct problem *why);
