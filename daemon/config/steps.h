/* The steps of a profile's sequences, as text: "vdd on, wait 10ms, send D5 clock". */
#pragma once

#include "panel/profile.h"
#include "proto/problem.h"

/* A name that `send` takes in place of a byte. A list of them ends with a NULL name. */
struct named_byte {
	const char *name;
	struct command_byte byte;
	const char *key_to_set; /* if the profile gives it no value, else NULL */
};

/* Appends to the profile's sequence. Commands are checked against its controller. */
int steps_parse(const char *text, const struct named_byte *names, enum sequence_name name,
		struct profile *profile, struct problem *why);
