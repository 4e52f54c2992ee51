/* The shell completions read this text, so keep its layout. */
#pragma once

#include <stdio.h>

#include "client/cli/command.h"

/* For a command, or with NULL for the program. */
void help_print(FILE *out, const struct command *command);
