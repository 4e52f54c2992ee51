/*
 * From RAM to glass. The controller scans `multiplex + 1` lines; the direction and the display
 * offset put each on a COM output, and the pin configuration puts that on a pad. The glass is
 * bonded to the pads once and for all, so registers that do not suit it give what real glass does.
 */
#include "virtual/paged.h"

enum { MAX_COMS = 128, UNDRIVEN = -1 };

struct scan {
	int coms, lines, offset, pins;
	bool reverse;
};

static int pad_of_line(const struct scan *scan, int line)
{
	int com = scan->reverse ? scan->lines - 1 - line + scan->offset : line - scan->offset;
	int half = scan->coms / 2;

	com &= scan->coms - 1;
	int pad = scan->pins & 0x10 ? com / 2 + com % 2 * half : com;
	return scan->pins & 0x20 ? pad ^ half : pad;
}

/* For each of the glass's `count` COM electrodes, the line of RAM that it shows, or UNDRIVEN. */
static void map_coms(const struct core *core, int count, int *ram_lines)
{
	const struct core_state *state = &core->state;
	const struct glass *glass = &core->sheet->glass;
	enum part part = core->sheet->part;
	int coms = 8 * paged_pages(part);
	int pin_bits = part == SH1107 ? 0 : part == SH1106 ? 0x10 : 0x30;
	const struct scan bonded = {
		.coms = coms,
		.lines = glass->multiplex ? glass->multiplex + 1 : count,
		.offset = glass->display_offset,
		.pins = glass->com_pins & pin_bits,
		.reverse = glass->com_reverse,
	};
	const struct scan driven = {
		.coms = coms,
		.lines = state->registers[PAGED_MULTIPLEX] % coms + 1,
		.offset = state->registers[PAGED_DISPLAY_OFFSET],
		.pins = state->registers[PAGED_COM_PINS] & pin_bits,
		.reverse = state->com_reverse,
	};
	int zoom = state->registers[PAGED_ZOOM] & 1;
	int first = part == SH1107 ? glass->column_offset : 0;
	int on_pad[MAX_COMS];

	for (int pad = 0; pad < MAX_COMS; pad++)
		on_pad[pad] = UNDRIVEN;
	for (int line = 0; line < driven.lines; line++)
		on_pad[pad_of_line(&driven, line)] = (state->start_line + (line >> zoom)) % coms;
	for (int i = 0; i < count; i++)
		ram_lines[i] = on_pad[pad_of_line(&bonded, first + i)];
}

/* The COM electrodes are the rows, and the segments the columns. */
static void project_rows(const struct core *core, const uint8_t *plane, struct frame *out)
{
	const struct glass *glass = &core->sheet->glass;
	int columns = paged_columns(core->sheet->part);
	int width = LESSER(glass->width, columns - glass->column_offset);
	int first =
		glass->segment_remap ? columns - 1 - glass->column_offset : glass->column_offset;
	int step = glass->segment_remap ? -1 : 1;
	int rows[FRAME_MAX_SIDE];

	map_coms(core, glass->height, rows);
	for (int y = 0; y < glass->height; y++) {
		if (rows[y] == UNDRIVEN)
			continue;
		const uint8_t *page = plane + (size_t)(rows[y] / 8) * PAGED_STRIDE;
		uint8_t *bits = out->bits + (size_t)y * frame_stride(out);
		int bit = rows[y] % 8;
		for (int left = 0; left < width; left += 8) {
			int byte = 0, count = LESSER(8, width - left);
			for (int x = left; x < left + count; x++)
				byte = byte << 1 | (page[first + step * x] >> bit & 1);
			bits[left / 8] = (uint8_t)(byte << (8 - count));
		}
	}
}

/* The SH1107 has them the other way round. */
static void project_columns(const struct core *core, const uint8_t *plane, struct frame *out)
{
	const struct glass *glass = &core->sheet->glass;
	bool flipped = core->state.segment_remap != glass->segment_remap;
	int columns[FRAME_MAX_SIDE];

	map_coms(core, glass->width, columns);
	for (int y = 0; y < LESSER(glass->height, MAX_COMS); y++) {
		int row = flipped ? MAX_COMS - 1 - y : y;
		const uint8_t *page = plane + (size_t)(row / 8) * PAGED_STRIDE;
		uint8_t *bits = out->bits + (size_t)y * frame_stride(out);
		for (int x = 0; x < glass->width; x++)
			if (columns[x] != UNDRIVEN)
				bits[x / 8] |=
					(uint8_t)((page[columns[x]] >> row % 8 & 1) << (7 - x % 8));
	}
}

void paged_glass_project(const struct core *core, const uint8_t *plane, struct frame *out)
{
	frame_init(out, core->sheet->glass.width, core->sheet->glass.height);
	if (core->sheet->part == SH1107)
		project_columns(core, plane, out);
	else
		project_rows(core, plane, out);
}
