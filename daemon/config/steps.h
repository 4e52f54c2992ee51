/* The steps of a profile's sequences, as text: "vdd on, wait 10ms, send D5 clock". */
#pragma once

#include "panel/profile.h"
#include "proto/problem.h"

/* A name that `send` takes in place of a byte. A list of them ends with a NULL name. */
struct named_byte {
	const char *name;
	struct command_byte byte;
	bool is_unset; /* the profile lacks the key of this name */
	bool is_used;  /* set by steps_parse() */
};

/* Appends to the profile's sequence. Commands are checked against its controller. */
int steps_parse(const char *text, struct named_byte *names, enum sequence_name name,
		struct profile *profile, struct problem *why);

bool steps_write_picture(const struct sequence *sequence);
