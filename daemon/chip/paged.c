#include "chip/family.h"
#include "chip/wire.h"

static void forget(struct chip *chip)
{
	chip->paged.ram_is_known = false;
}

static void put(const struct link *link, bool pixels, const uint8_t *bytes, size_t size,
		struct batch *batch)
{
	uint8_t control = pixels ? CONTROL_PIXELS : CONTROL_COMMANDS;

	if (link->kind != BUS_I2C) {
		wire_continue(batch, pixels, bytes, size);
		return;
	}
	for (size_t at = 0; at < size; at += link->max_message - 1) {
		wire_begin(batch, false);
		wire_append(batch, &control, 1);
		wire_append(batch, bytes + at, LESSER(size - at, link->max_message - 1));
	}
}

static void command(struct chip *chip, const struct link *link, const uint8_t *bytes, size_t size,
		    struct batch *batch)
{
	put(link, false, bytes, size, batch);
	if (bytes[0] == 0x2f)
		forget(chip);
}

static void put_frame(struct chip *chip, const struct link *link, const struct frame *picture,
		      int column, struct batch *batch)
{
	if (chip->controller->family->has_windows)
		put(link, false, (const uint8_t[]){ 0x20, 0x02 }, 2, batch);
	for (int page = 0; 8 * page < picture->height; page++) {
		uint8_t bytes[FRAME_MAX_SIDE] = { 0 };
		uint8_t address[] = { (uint8_t)(0xb0 | page), column & 0x0f,
				      (uint8_t)(0x10 | column >> 4) };
		for (int y = 8 * page; y < LESSER(8 * page + 8, picture->height); y++)
			for (int x = 0; x < picture->width; x++)
				bytes[x] |= (uint8_t)(frame_get(picture, x, y) << y % 8);
		put(link, false, address, sizeof(address), batch);
		put(link, true, bytes, picture->width, batch);
	}
}

static void plan_clear(struct chip *chip, const struct link *link, struct batch *batch)
{
	struct frame dark;

	frame_init(&dark, chip->controller->ram_width, chip->controller->ram_height);
	put_frame(chip, link, &dark, 0, batch);
	frame_init(&chip->paged.shown, chip->width, chip->height);
	chip->paged.ram_is_known = true;
}

static void plan_picture(struct chip *chip, const struct link *link, const struct frame *picture,
			 struct batch *batch)
{
	if (chip->paged.ram_is_known && frame_equal(&chip->paged.shown, picture))
		return;
	put_frame(chip, link, picture, chip->column_offset, batch);
	chip->paged.shown = *picture;
	chip->paged.ram_is_known = true;
}

#define PAGED_FUNCTIONS                                                                            \
	.has_control_bytes = true, .forget = forget, .command = command, .plan_clear = plan_clear, \
	.plan_picture = plan_picture

const struct chip_family solomon_family = { PAGED_FUNCTIONS, .has_windows = true,
					    .has_start_line = true };
const struct chip_family sh1106_family = { PAGED_FUNCTIONS, .has_start_line = true };
const struct chip_family sh1107_family = { PAGED_FUNCTIONS };
