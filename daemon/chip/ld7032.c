#include "chip/family.h"
#include "chip/wire.h"

#include <string.h>

static void forget(struct chip *chip)
{
	chip->ld7032.ram_is_known = false;
}

static void put(const struct link *link, uint8_t opcode, const uint8_t *data, size_t size,
		struct batch *batch)
{
	wire_begin(batch, false);
	wire_append(batch, &opcode, 1);
	if (size > 0 && link->kind != BUS_I2C)
		wire_begin(batch, true);
	wire_append(batch, data, size);
}

static void command(struct chip *chip, const struct link *link, const uint8_t *bytes, size_t size,
		    struct batch *batch)
{
	put(link, bytes[0], bytes + 1, size - 1, batch);
	if (bytes[0] == 0x1d || bytes[0] == 0x14 || bytes[0] == 0xcd)
		forget(chip);
}

static void plan_picture(struct chip *chip, const struct link *link, const struct frame *picture,
			 struct batch *batch)
{
	int stride = frame_stride(picture);
	int rows = link->kind == BUS_I2C ? GREATER(1, ((int)link->max_message - 1) / stride)
					 : chip->height;

	if (chip->ld7032.ram_is_known &&
	    memcmp(chip->ld7032.ram, picture->bits, frame_size(picture)) == 0)
		return;
	for (int y = 0; y < chip->height; y += rows) {
		int count = LESSER(rows, chip->height - y);
		int top = chip->turned ? chip->height - y - count : y;
		uint8_t edges[] = { 0, (uint8_t)(stride - 1), (uint8_t)top,
				    (uint8_t)(top + count - 1) };
		for (int i = 0; i < 4; i++)
			put(link, (uint8_t)(0x34 + i), &edges[i], 1, batch);
		put(link, 0x08, &picture->bits[y * stride], (size_t)count * stride, batch);
	}
	memcpy(chip->ld7032.ram, picture->bits, frame_size(picture));
	chip->ld7032.ram_is_known = true;
}

static void plan_clear(struct chip *chip, const struct link *link, struct batch *batch)
{
	struct frame dark;

	frame_init(&dark, chip->width, chip->height);
	forget(chip);
	plan_picture(chip, link, &dark, batch);
}

const struct chip_family ld7032_family = {
	.forget = forget,
	.command = command,
	.plan_clear = plan_clear,
	.plan_picture = plan_picture,
};
