/*
 * Frames the commands and pixels of a controller that has control bytes, or only prices them.
 *
 * On I2C a run of either kind has two forms: one control byte and then the run, which ends the
 * message; or a control byte before each byte, after which the message goes on. The second is
 * cheaper for one or two bytes, unless nothing follows.
 */
#pragma once

#include "chip/wire.h"
#include "gfx/frame.h"

struct packer {
	const struct link *link;
	struct prices prices;
	struct batch *batch;
	int cost;

	size_t open_size; /* of a message that can go on, else 0 */
	bool run_is_pixels;
	size_t run_size;
	uint8_t run[FRAME_MAX_BYTES];
};

/* With no batch, it only counts. */
void packer_start(struct packer *packer, const struct link *link, struct batch *batch);

/* A run of commands is never split, so keep it shorter than LINK_MIN_MESSAGE. */
void packer_add_commands(struct packer *packer, const uint8_t *bytes, size_t size);

/* Returns where to put them, which is needless when only counting. */
uint8_t *packer_add_pixels(struct packer *packer, size_t size);

/* Returns the cost of it all, in the unit of wire_prices(). */
int packer_finish(struct packer *packer);

/* One command on its own, joined to the batch's last transfer if that is commands too. */
void packer_send_command(const struct link *link, const uint8_t *bytes, size_t size,
			 struct batch *batch);

enum { TARIFF_MAX_COMMANDS = 6 };

/* For choosing between plans without framing them. */
struct tariff {
	int byte;
	int jump[TARIFF_MAX_COMMANDS + 1]; /* breaking a run of pixels for so many command bytes */
};

struct tariff packer_tariff(const struct link *link);
