/* Bus traffic in words, for a bug report. */
#pragma once

#include "chip/chip.h"

/* Carries an opcode over to the transfer that holds its parameters. Start it as zeros. */
struct describe_state {
	uint8_t opcode;
	int parameters_left;
};

/*
 * Writes one line such as "AE display off, 81 8F contrast, 128 bytes of pixels". Only the first
 * `kept` of the transfer's `size` bytes need be there.
 */
void describe_transfer(const struct controller *controller, enum bus_kind kind,
		       struct describe_state *state, bool dc_high, const uint8_t *bytes,
		       size_t kept, size_t size, char *out, size_t out_size);
