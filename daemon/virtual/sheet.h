/* What the datasheets say of one module: its controller, its glass and its demands. */
#pragma once

#include "virtual/module.h"

enum part { LD7032, SPD0301, SSD1305, SSD1306, SSD1309, SSD1315, SH1106, SH1107, PART_COUNT };

/* A command that must have been sent since reset, with these bits in its last two parameters. */
struct required {
	uint8_t opcode;
	uint16_t mask, value;
	const char *rule; /* NULL ends a list */
};

/* Least times. Zero: the datasheet gives none. */
struct waits {
	nsec_t reset_pulse;
	nsec_t reset_to_command;
	nsec_t reset_to_display;
	nsec_t vcc_to_display;
	nsec_t display_to_command;
	nsec_t discharge; /* from VCC off to VDD off */
};

enum vcc_order {
	VCC_AFTER_RESET_PULSE,
	VCC_AFTER_INIT, /* and after RAM has been cleared */
	VCC_DURING_RESET,
};

/* The glass is wired so that it is upright and in place when the registers have these values. */
struct glass {
	int width, height, column_offset;
	bool segment_remap, com_reverse;
	uint8_t multiplex, com_pins, display_offset;
};

enum { SHEET_MAX_REQUIRED = 16 };

struct sheet {
	enum part part;
	struct glass glass;
	struct waits waits;
	enum vcc_order vcc_order;
	struct required required[SHEET_MAX_REQUIRED];
	uint32_t spi_limit_hz;
	uint8_t address, contrast_max;
	bool external_vcc, never_acknowledges;
};

/* False if the module is not listed and there is no model of its controller. */
bool sheet_find(struct sheet *sheet, const struct virtual_module *module);
