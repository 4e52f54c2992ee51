/* Standard output and error. Whatever a client or the daemon wrote reaches them inert. */
#pragma once

#include "client/cli/command.h"

extern const struct option_spec output_json_options[];

/* Like printf() with a newline; control characters in the result are made visible. */
void output_line(const char *format, ...) PRINTF_LIKE(1, 2);

/* The same on standard error, after "oledctl: ". */
void output_notice(const char *format, ...) PRINTF_LIKE(1, 2);

/* Prints one of libolectl's results as a line of JSON. */
int output_json(const void *result, struct problem *why);

/* Prints a result as JSON if --json was given, and otherwise with `print`. Then frees it. */
int output_result(const struct invocation *call, void *result, void (*print)(const void *result),
		  struct problem *why);

/* Fails if anything could not be written. */
int output_flush(struct problem *why);
