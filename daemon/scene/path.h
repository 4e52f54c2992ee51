/* The name of a field for an error, as "items[2].text". */
#pragma once

#include "proto/problem.h"

struct path {
	char text[sizeof((struct problem *)0)->field];
};

struct path path_member(const char *parent, const char *name);
struct path path_entry(const char *list, int index);
