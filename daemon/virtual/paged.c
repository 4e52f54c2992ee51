/* The commands of the paged controllers. D/C is low for opcodes and their parameters. */
#include "virtual/paged.h"

static void set_reset_values(struct core *core)
{
	struct core_state *state = &core->state;
	enum part part = core->sheet->part;

	state->addressing = ADDRESS_PAGE;
	state->contrast = part == SSD1305 || part == SH1106 || part == SH1107 ? 0x80 : 0x7f;
	state->registers[PAGED_COLUMN_RANGE] = (uint16_t)(paged_columns(part) - 1);
	state->registers[PAGED_PAGE_RANGE] = (uint16_t)(paged_pages(part) - 1);
	state->registers[PAGED_MULTIPLEX] = (uint16_t)(8 * paged_pages(part) - 1);
	state->registers[PAGED_COM_PINS] = 0x12;
	if (part == SH1106)
		state->registers[PAGED_DC_DC] = 0x8b;
}

/* Modules with the other controllers have a converter of their own. */
static bool has_pump(enum part part)
{
	return part == SSD1306 || part == SSD1315 || part == SH1106;
}

static bool pump_runs(const struct core *core)
{
	if (core->sheet->part == SH1106)
		return core->state.registers[PAGED_DC_DC] & 0x01;
	return core->state.registers[PAGED_CHARGE_PUMP] & 0x04;
}

static bool has_high_voltage(const struct core *core)
{
	return !has_pump(core->sheet->part) || core->sheet->external_vcc || pump_runs(core);
}

static enum effect switch_on(struct core *core)
{
	rules_expect(core->rules, has_high_voltage(core),
		     "the display went on with the charge pump off");
	rules_expect(core->rules, !(core->sheet->external_vcc && pump_runs(core)),
		     "the charge pump ran against an external VCC");
	core->state.on = true;
	return EFFECT_DISPLAY_ON;
}

static void set_up_scroll(struct core *core)
{
	struct core_state *state = &core->state;

	rules_expect(core->rules, !state->runs_saver, "the scroll was set up while it ran");
	state->first_scrolled = state->command[2] & 7;
	state->last_scrolled = state->command[4] & 7;
	rules_expect(core->rules, state->first_scrolled <= state->last_scrolled,
		     "the scroll's last page came before its first");
}

static void start_scroll(struct core *core)
{
	const bool *sent = core->state.sent;

	rules_expect(core->rules, sent[0x26] || sent[0x27] || sent[0x29] || sent[0x2a],
		     "scrolling started without its set-up");
	core->state.runs_saver = true;
}

static enum effect stop_scroll(struct core *core)
{
	if (!core->state.runs_saver)
		return EFFECT_NONE;
	core->state.runs_saver = false;
	paged_ram_slide(core);
	return EFFECT_VIEW;
}

static enum effect set_start_line(struct core *core, int line)
{
	if (line == core->state.start_line)
		return EFFECT_NONE;
	core->state.start_line = line;
	return EFFECT_VIEW;
}

static bool parameter_is_valid(enum part part, uint8_t opcode, uint8_t value)
{
	switch (opcode) {
	case 0x81:
		return value || part != SSD1315;
	case 0xd9:
		return (value & 0x0f || part == SH1107) && value & 0xf0;
	case PAGED_MULTIPLEX:
		return (value & 0x3f) >= 15 || part == SH1106 || part == SH1107;
	default:
		return true;
	}
}

static enum effect run_command(struct core *core)
{
	struct core_state *state = &core->state;
	enum part part = core->sheet->part;
	uint8_t opcode = state->command[0], value = state->command[1];

	if (paged_ram_address(core))
		return EFFECT_NONE;
	if ((opcode & 0xc0) == 0x40)
		return set_start_line(core, opcode & 0x3f);
	if (opcode == 0xdc && part == SH1107)
		return set_start_line(core, value & 0x7f);
	rules_expect(core->rules, parameter_is_valid(part, opcode, value),
		     "a parameter of 81, A8 or D9 had a value that the datasheet calls invalid");

	switch ((opcode & 0xf0) == 0xc0 ? 0xc0 : opcode) {
	case 0x26:
	case 0x27:
	case 0x29:
	case 0x2a:
		set_up_scroll(core);
		return EFFECT_NONE;
	case 0x2e:
		return stop_scroll(core);
	case 0x2f:
		start_scroll(core);
		return EFFECT_NONE;
	case 0x81:
		state->contrast = value;
		return EFFECT_CONTRAST;
	case 0xa0:
	case 0xa1:
		state->segment_remap = opcode & 1;
		return EFFECT_VIEW;
	case 0xa4:
	case 0xa5:
		state->all_lit = opcode & 1;
		return EFFECT_NONE;
	case 0xa6:
	case 0xa7:
		state->inverse = opcode & 1;
		return EFFECT_NONE;
	case 0xae:
		state->on = false;
		return EFFECT_NONE;
	case 0xaf:
		return switch_on(core);
	case 0xc0:
		state->com_reverse = opcode & 8;
		return EFFECT_VIEW;
	case PAGED_MULTIPLEX:
	case PAGED_DISPLAY_OFFSET:
	case PAGED_COM_PINS:
	case PAGED_ZOOM:
		return EFFECT_VIEW;
	default:
		return EFFECT_NONE;
	}
}

static enum effect take(struct core *core, bool dc_high, uint8_t byte)
{
	bool locked = core->state.registers[PAGED_LOCK] & 0x04;

	if (dc_high) {
		rules_expect(core->rules, !core_awaits_parameter(core),
			     "a command lacked its parameters");
		if (!locked)
			paged_ram_write(core, byte);
		return EFFECT_NONE;
	}
	if (core_awaits_parameter(core))
		return core_add_parameter(core, byte) ? run_command(core) : EFFECT_NONE;
	if (locked && byte != PAGED_LOCK)
		return EFFECT_NONE;

	/* An unknown opcode is ignored, so what was meant as its parameter runs as a command. */
	int parameters = paged_opcodes_count(core->sheet->part, byte);
	rules_expect(core->rules, parameters >= 0, "the controller has no such command");
	if (parameters < 0 || !core_begin_command(core, byte, parameters))
		return EFFECT_NONE;
	return run_command(core);
}

static bool drives_glass(const struct core *core)
{
	return core->state.on && has_high_voltage(core);
}

static void finish(const struct core *core, struct frame *glass)
{
	const struct core_state *state = &core->state;
	bool faded_out = (state->registers[PAGED_FADE] & 0x30) == 0x20;

	if (faded_out || state->all_lit)
		frame_init(glass, glass->width, glass->height);
	if (!faded_out && (state->all_lit || state->inverse))
		frame_invert(glass);
}

const struct family paged_model = {
	.has_control_byte = true,
	.set_reset_values = set_reset_values,
	.take = take,
	.drives_glass = drives_glass,
	.project = paged_glass_project,
	.finish = finish,
};
