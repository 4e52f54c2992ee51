#include "chip/packer.h"

#include <assert.h>
#include <string.h>

/* Two more control bytes cost 18 clocks; a new message and its control byte cost 20. */
enum { LONGEST_MARKED_RUN = 2 };

void packer_start(struct packer *packer, const struct link *link, struct batch *batch)
{
	packer->link = link;
	packer->prices = wire_prices(link);
	packer->batch = batch;
	packer->cost = 0;
	packer->open_size = packer->run_size = 0;
	packer->run_is_pixels = false;
}

/* Adds a control byte and its bytes to the open message, or to a new one. */
static void put_i2c(struct packer *packer, uint8_t control, const uint8_t *bytes, size_t size)
{
	bool begins = packer->open_size == 0;

	packer->cost += begins * packer->prices.transfer + (int)(1 + size) * packer->prices.byte;
	packer->open_size = control & CONTROL_ONE_BYTE ? packer->open_size + 2 : 0;
	if (!packer->batch)
		return;
	if (begins)
		wire_begin(packer->batch, false);
	wire_append(packer->batch, &control, 1);
	wire_append(packer->batch, bytes, size);
}

static size_t room(const struct packer *packer)
{
	return packer->link->max_message - packer->open_size;
}

/* Not if the marks would push the run that follows over into one more message. */
static bool is_worth_marking(const struct packer *packer, size_t next_size)
{
	size_t piece = packer->link->max_message - 1;
	size_t used = packer->open_size + 2 * packer->run_size;

	return packer->run_size <= LONGEST_MARKED_RUN && next_size > 0 &&
	       (next_size - 1) % piece + used < piece;
}

static void flush_i2c(struct packer *packer, size_t next_size)
{
	uint8_t control = packer->run_is_pixels ? CONTROL_PIXELS : CONTROL_COMMANDS;
	size_t size = packer->run_size;

	if (is_worth_marking(packer, next_size)) {
		for (size_t at = 0; at < size; at++)
			put_i2c(packer, control | CONTROL_ONE_BYTE, &packer->run[at], 1);
		return;
	}
	if (!packer->run_is_pixels && 1 + size > room(packer))
		packer->open_size = 0;
	for (size_t at = 0, piece; at < size; at += piece) {
		piece = LESSER(size - at, room(packer) - 1);
		put_i2c(packer, control, &packer->run[at], piece);
	}
}

/* `next_size` is what is known so far of the run that follows; 0 if none does. */
static void flush(struct packer *packer, size_t next_size)
{
	if (packer->run_size == 0)
		return;
	if (packer->link->kind == BUS_I2C) {
		flush_i2c(packer, next_size);
	} else {
		packer->cost +=
			packer->prices.transfer + (int)packer->run_size * packer->prices.byte;
		if (packer->batch)
			wire_continue(packer->batch, packer->run_is_pixels, packer->run,
				      packer->run_size);
	}
	packer->run_size = 0;
}

static uint8_t *extend_run(struct packer *packer, bool pixels, size_t size)
{
	if (pixels != packer->run_is_pixels)
		flush(packer, size);
	assert(packer->run_size + size <= sizeof(packer->run));
	packer->run_is_pixels = pixels;
	packer->run_size += size;
	return &packer->run[packer->run_size - size];
}

void packer_add_commands(struct packer *packer, const uint8_t *bytes, size_t size)
{
	if (size > 0)
		memcpy(extend_run(packer, false, size), bytes, size);
}

uint8_t *packer_add_pixels(struct packer *packer, size_t size)
{
	return extend_run(packer, true, size);
}

int packer_finish(struct packer *packer)
{
	flush(packer, 0);
	return packer->cost;
}

static bool last_message_takes_commands(const struct link *link, const struct batch *batch,
					size_t size)
{
	if (batch->count == 0)
		return false;
	const struct transfer *last = &batch->transfers[batch->count - 1];
	return batch->bytes[last->offset] == CONTROL_COMMANDS &&
	       last->size + size <= link->max_message;
}

void packer_send_command(const struct link *link, const uint8_t *bytes, size_t size,
			 struct batch *batch)
{
	if (link->kind != BUS_I2C) {
		wire_continue(batch, false, bytes, size);
		return;
	}
	if (!last_message_takes_commands(link, batch, size)) {
		wire_begin(batch, false);
		wire_append(batch, &(uint8_t){ CONTROL_COMMANDS }, 1);
	}
	wire_append(batch, bytes, size);
}

struct tariff packer_tariff(const struct link *link)
{
	struct prices prices = wire_prices(link);
	struct tariff tariff = { .byte = prices.byte };
	bool is_i2c = link->kind == BUS_I2C;
	int new_run = prices.transfer + (is_i2c ? prices.byte : 0);

	for (int size = 1; size <= TARIFF_MAX_COMMANDS; size++) {
		bool marked = is_i2c && size <= LONGEST_MARKED_RUN;
		tariff.jump[size] =
			size * prices.byte + (marked ? size * prices.byte : new_run) + new_run;
	}
	return tariff;
}
