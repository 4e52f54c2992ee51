/*
 * Questions on standard input. Each asks again until it has a usable answer, and fails with
 * -ECANCELED on "quit", at the end of the input, or on a signal.
 */
#pragma once

#include "proto/problem.h"

enum { ASK_ANSWER_BYTES = 256, ASK_NO_DEFAULT = -1 };

struct choice {
	char word[65]; /* can be typed, or begun, in place of the number */
	char text[192];
};

/* From now on the signals that would end the program wait for a question, or for ask_go_on(). */
int ask_defer_signals(struct problem *why);
int ask_go_on(struct problem *why);

/* An empty answer gives `fallback`. */
int ask_text(const char *question, const char *fallback, char answer[static ASK_ANSWER_BYTES],
	     struct problem *why);
int ask_number(const char *question, int fallback, int max, int *answer, struct problem *why);

/* Returns the index of the choice. */
int ask_choice(const char *question, const struct choice *choices, int count, int fallback,
	       struct problem *why);

/* Returns 1 for yes. An empty answer is no. */
int ask_consent(const char *question, struct problem *why);
