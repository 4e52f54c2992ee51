#include "chip/wire.h"

#include <assert.h>
#include <string.h>

/* An estimate for a small ARM board: one ioctl for D/C, one for the transfer, and its set-up. */
#define SPI_TRANSFER_TIME (25 * USEC)

struct prices wire_prices(const struct link *link)
{
	switch (link->kind) {
	case BUS_I2C:
		/* Clocks. Each byte is acknowledged; a message has START, an address and STOP. */
		return (struct prices){ .byte = 9, .transfer = 11 };
	case BUS_SPI: {
		/* Clocks. The floor keeps a slow bus's plan within the batch's transfers. */
		int overhead = (int)(link->speed_hz * SPI_TRANSFER_TIME / SECOND);
		return (struct prices){ .byte = 8, .transfer = GREATER(8, overhead) };
	}
	default:
		/* Writes to the GPIO lines: data and two strobe edges; D/C and two edges of CS. */
		return (struct prices){ .byte = 3, .transfer = 3 };
	}
}

void wire_begin(struct batch *batch, bool dc_high)
{
	assert(batch->count < BATCH_MAX_TRANSFERS);
	batch->transfers[batch->count++] =
		(struct transfer){ .offset = (uint16_t)batch->size, .dc_high = dc_high };
}

void wire_append(struct batch *batch, const uint8_t *bytes, size_t size)
{
	assert(batch->count > 0 && batch->size + size <= BATCH_MAX_BYTES);
	struct transfer *last = &batch->transfers[batch->count - 1];

	memcpy(batch->bytes + batch->size, bytes, size);
	batch->size += size;
	last->size = (uint16_t)(last->size + size);
}

void wire_continue(struct batch *batch, bool dc_high, const uint8_t *bytes, size_t size)
{
	if (batch->count == 0 || batch->transfers[batch->count - 1].dc_high != dc_high)
		wire_begin(batch, dc_high);
	wire_append(batch, bytes, size);
}
