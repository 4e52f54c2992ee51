/* Finds the daemon's socket and connects to it. */
#pragma once

#include <limits.h>

#include "proto/problem.h"

struct address_list {
	int count;
	char paths[2][PATH_MAX];
};

/* The sockets to try, in order. `chosen` may be NULL. */
void address_list(const char *chosen, struct address_list *list);

/* Returns a socket connected to the first that answers, or a negative errno. */
int address_connect(const struct address_list *list, nsec_t deadline, struct problem *why);
