/* Putting bytes into a batch, and what they cost on each bus. */
#pragma once

#include "bus/batch.h"

/* The control byte of an I2C message. */
enum { CONTROL_COMMANDS = 0x00, CONTROL_PIXELS = 0x40, CONTROL_ONE_BYTE = 0x80 };

/* In a unit of the bus's own, so good only for comparing two plans for one link. */
struct prices {
	int byte, transfer;
};

struct prices wire_prices(const struct link *link);

void wire_begin(struct batch *batch, bool dc_high);

/* Adds to the last transfer. */
void wire_append(struct batch *batch, const uint8_t *bytes, size_t size);

/* Not for I2C: adds to the last transfer if that has the same level of D/C, else begins one. */
void wire_continue(struct batch *batch, bool dc_high, const uint8_t *bytes, size_t size);
