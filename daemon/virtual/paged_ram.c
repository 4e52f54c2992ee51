/* The write pointer of the paged controllers. Its `row` is a page. */
#include "virtual/paged.h"

#include <string.h>

static void set_mode(struct core *core, int mode)
{
	rules_expect(core->rules, mode <= ADDRESS_PAGE, "20 named no addressing mode");
	if (mode <= ADDRESS_PAGE)
		core->state.addressing = mode;
}

static void set_range(struct core *core, int *pointer, int size)
{
	struct core_state *state = &core->state;
	int first = state->command[1], last = state->command[2];

	rules_expect(core->rules, state->addressing != ADDRESS_PAGE,
		     "21 or 22 was sent in page addressing mode");
	rules_expect(core->rules, first <= last && last < size,
		     "the address window was empty or outside RAM");
	state->registers[state->command[0]] = (uint16_t)(first % size << 8 | last % size);
	*pointer = first % size;
	state->ran_out = false;
}

static void set_position(struct core *core, uint8_t opcode)
{
	struct core_state *state = &core->state;

	rules_expect(core->rules, state->addressing == ADDRESS_PAGE || core->sheet->part == SH1107,
		     "00-1F or B0-B7 was sent outside page addressing mode");
	if (opcode >= 0xb0) {
		state->row = opcode & 0x0f;
		return;
	}
	if (opcode < 0x10)
		state->column = (state->column & 0xf0) | opcode;
	else
		state->column = (opcode & 0x0f) << 4 | (state->column & 0x0f);
	state->ran_out = false;
}

bool paged_ram_address(struct core *core)
{
	struct core_state *state = &core->state;
	enum part part = core->sheet->part;
	uint8_t opcode = state->command[0];

	if (opcode < 0x20 || (opcode & 0xf0) == 0xb0)
		set_position(core, opcode);
	else if (part == SH1107 && opcode <= 0x21)
		state->addressing = opcode == 0x20 ? ADDRESS_PAGE : ADDRESS_VERTICAL;
	else if (opcode == 0x20)
		set_mode(core, state->command[1] & 3);
	else if (opcode == PAGED_COLUMN_RANGE)
		set_range(core, &state->column, paged_columns(part));
	else if (opcode == PAGED_PAGE_RANGE)
		set_range(core, &state->row, paged_pages(part));
	else
		return false;
	return true;
}

/* Returns true if it went back to the start of the range. */
static bool step(int *pointer, uint16_t range, int size)
{
	bool at_end = *pointer == (range & 0xff);

	*pointer = at_end ? range >> 8 : (*pointer + 1) % size;
	return at_end;
}

static void advance(struct core *core)
{
	struct core_state *state = &core->state;
	enum part part = core->sheet->part;
	int columns = paged_columns(part), pages = paged_pages(part);
	uint16_t across = state->registers[PAGED_COLUMN_RANGE];
	uint16_t down = state->registers[PAGED_PAGE_RANGE];

	if (state->addressing == ADDRESS_PAGE) {
		state->ran_out = step(&state->column, (uint16_t)(columns - 1), columns);
	} else if (part == SH1107) {
		state->row = (state->row + 1) % pages;
	} else if (state->addressing == ADDRESS_VERTICAL) {
		if (step(&state->row, down, pages))
			step(&state->column, across, columns);
	} else if (step(&state->column, across, columns)) {
		step(&state->row, down, pages);
	}
}

void paged_ram_write(struct core *core, uint8_t byte)
{
	struct core_state *state = &core->state;
	int columns = paged_columns(core->sheet->part);
	bool inside = state->column < columns;

	rules_expect(core->rules, !state->runs_saver, "RAM was written while scrolling");
	rules_expect(core->rules, inside && !(state->ran_out && state->addressing == ADDRESS_PAGE),
		     "pixels ran past the end of the page");
	if (inside) {
		/* The SH1107's segments run along its pages, and are remapped on the way out. */
		bool remap = state->segment_remap && core->sheet->part != SH1107;
		int segment = remap ? columns - 1 - state->column : state->column;
		core_store(core, (size_t)state->row * PAGED_STRIDE + segment, byte);
	}
	advance(core);
}

static void rotate(uint8_t *page, size_t columns)
{
	/* The real distance depends on the oscillator. Any will show a missing rewrite. */
	uint8_t head[5];

	memcpy(head, page, sizeof(head));
	memmove(page, page + sizeof(head), columns - sizeof(head));
	memcpy(page + columns - sizeof(head), head, sizeof(head));
}

void paged_ram_slide(struct core *core)
{
	size_t columns = paged_columns(core->sheet->part);

	for (int page = core->state.first_scrolled; page <= core->state.last_scrolled; page++) {
		rotate(core->ram + (size_t)page * PAGED_STRIDE, columns);
		rotate(core->noise + (size_t)page * PAGED_STRIDE, columns);
	}
}
