/* What a command of oledctl is, and what it is given. The list of them is in table.c. */
#pragma once

#include <errno.h>

#include "client/lib/olectl.h"
#include "proto/problem.h"

/* The errno of a problem that is wrong usage, and so exits with 2. */
#define USAGE EDOM

enum { ANY_NUMBER = 1 << 30, OPTION_GROUPS = 3 };

/* A list of options ends with a NULL name. */
struct option_spec {
	const char *name;  /* without the dashes */
	const char *value; /* what to call it in the help; NULL if it takes none */
	const char *help;
};

struct given_option {
	const char *name;
	const char *value; /* "" if it takes none */
};

struct invocation {
	const struct command *command;
	const char **words; /* those after the command's name */
	int word_count;
	struct given_option *options;
	int option_count;
	/* Not yet connected. It has the socket, panel and time-out, and waits for the glass. */
	struct olectl *oled;
};

struct command {
	const char *name;
	const char *words;   /* as in the help: "FILE|-" */
	const char *summary; /* a few words for the list */
	const char *details; /* lines for the command's own help; may be NULL */
	int min_words, max_words;
	const struct option_spec *options[OPTION_GROUPS];
	/* A failure that leaves `why` empty is libolectl's, and its message is shown. */
	int (*run)(const struct invocation *call, struct problem *why);
};
