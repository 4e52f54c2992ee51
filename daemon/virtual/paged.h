/*
 * The Solomon and Sino Wealth controllers, whose RAM is pages of upright bytes. RAM is kept by
 * segment, so a remap acts on later writes only.
 */
#pragma once

#include "virtual/core.h"

enum { PAGED_STRIDE = 132 };

enum {
	PAGED_COLUMN_RANGE = 0x21,
	PAGED_PAGE_RANGE = 0x22,
	PAGED_FADE = 0x23,
	PAGED_CHARGE_PUMP = 0x8d,
	PAGED_MULTIPLEX = 0xa8,
	PAGED_DC_DC = 0xad,
	PAGED_DISPLAY_OFFSET = 0xd3,
	PAGED_ZOOM = 0xd6,
	PAGED_COM_PINS = 0xda,
	PAGED_LOCK = 0xfd,
};

static inline int paged_columns(enum part part)
{
	return part == SSD1305 || part == SH1106 ? 132 : 128;
}

static inline int paged_pages(enum part part)
{
	return part == SH1107 ? 16 : 8;
}

/* The parameters that follow an opcode, or -1 if this controller has no such command. */
int paged_opcodes_count(enum part part, uint8_t opcode);

/* Runs the command just received if it is one that moves the write pointer, and says so. */
bool paged_ram_address(struct core *core);
void paged_ram_write(struct core *core, uint8_t byte);

/* Leaves the scrolled pages out of place, as a scroll that is stopped does. */
void paged_ram_slide(struct core *core);

void paged_glass_project(const struct core *core, const uint8_t *plane, struct frame *out);
