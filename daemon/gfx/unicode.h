/* From UTF-8 to what takes one place in a line. */
#pragma once

#include "proto/basics.h"

struct letter {
	uint32_t character; /* 0 if nothing shows */
	uint32_t mark;      /* an accent to draw over it, or 0 */
};

/*
 * Reads one letter, a few bytes at most, and returns what follows. `text` is not at its NUL.
 * Decomposed accents and Hangul are composed. Every line break becomes '\n' and a tab a space;
 * other control and format characters show nothing, and a bad byte is U+FFFD.
 */
const char *unicode_read(const char *text, struct letter *letter);

/* Whether a line may end between the two, spaces apart. */
bool unicode_may_break(uint32_t before, uint32_t after);
