/* What the files of this folder share: the state of a chip, and what differs between families. */
#pragma once

#include "chip/chip.h"
#include "chip/ld7032.h"
#include "chip/paged.h"

/* A run of opcodes that mean the same thing. A list ends with an entry that has no name. */
struct command {
	uint8_t first, last;
	int parameters;
	const char *name;
};

/* NULL if the controller has no such command. */
const struct command *controller_command(const struct controller *controller, uint8_t opcode);

struct chip {
	const struct controller *controller;
	int width, height, column_offset;
	int start_line;
	bool turned;
	union {
		struct paged paged;
		struct ld7032 ld7032;
	};
};

/* The functions are those of chip.h. */
struct chip_family {
	/* Parameters go as commands do, and I2C messages begin with a control byte. */
	bool has_control_bytes;
	enum addressing addressing;
	/* The start line is 40+n, and moves the picture up. */
	bool has_start_line;

	void (*forget)(struct chip *chip);
	void (*command)(struct chip *chip, const struct link *link, const uint8_t *bytes,
			size_t size, struct batch *batch);
	void (*plan_clear)(struct chip *chip, const struct link *link, struct batch *batch);
	/* NULL unless the controller can scroll sideways. */
	void (*plan_margins)(struct chip *chip, const struct link *link, struct batch *batch);
	void (*plan_picture)(struct chip *chip, const struct link *link,
			     const struct frame *picture, struct batch *batch);
};

extern const struct chip_family chip_ld7032_family, chip_solomon_family, chip_sh1106_family,
	chip_sh1107_family;
