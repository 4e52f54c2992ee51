/* Finds the escape sequences in text that was meant for a terminal. */
#pragma once

#include "proto/basics.h"

/* Start with ESCAPES_TEXT. */
enum escapes_state { ESCAPES_TEXT, ESCAPES_OPENED, ESCAPES_ARGUMENT, ESCAPES_CSI, ESCAPES_STRING };

/* Whether the character is part of one. A newline ends a sequence that never would. */
bool escapes_swallow(enum escapes_state *state, uint32_t character);

/* Removes them from a string. */
void escapes_strip(char *text);
