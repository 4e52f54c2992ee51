/* The datasheet rules that a driver has broken. A rule is its text, which must be static. */
#pragma once

#include "proto/basics.h"

struct rules {
	const char *broken[64];
	size_t count;
	bool disturbed;
};

/* For rails, reset and timing, which a driver controls whatever happens on the wire. */
void rules_demand(struct rules *rules, bool kept, const char *rule);

/* For commands and RAM, which it cannot answer for while the wire is disturbed. */
void rules_expect(struct rules *rules, bool kept, const char *rule);
