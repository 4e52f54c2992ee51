#include "virtual/core.h"

#include <string.h>

void core_init(struct core *core, const struct sheet *sheet, struct rules *rules)
{
	core->family = sheet->part == LD7032 ? &ld7032_model : &paged_model;
	core->sheet = sheet;
	core->rules = rules;
	core->seed = 1;
	core_reset(core);
	core_scramble(core);
}

void core_reset(struct core *core)
{
	memset(&core->state, 0, sizeof(core->state));
	core->family->set_reset_values(core);
}

void core_scramble(struct core *core)
{
	for (size_t i = 0; i < CORE_RAM_BYTES; i++) {
		core->seed = core->seed * 1664525u + 1013904223u;
		core->ram[i] = (uint8_t)(core->seed >> 24);
	}
	memset(core->noise, 0xff, sizeof(core->noise));
}

void core_store(struct core *core, size_t index, uint8_t byte)
{
	core->ram[index] = byte;
	core->noise[index] = 0;
}

bool core_awaits_parameter(const struct core *core)
{
	return core->state.received < core->state.expected;
}

bool core_add_parameter(struct core *core, uint8_t byte)
{
	struct core_state *state = &core->state;

	state->command[state->received++] = byte;
	if (core_awaits_parameter(core))
		return false;

	uint8_t opcode = state->command[0];
	state->registers[opcode] = 0;
	for (int i = 1; i < state->received; i++)
		state->registers[opcode] =
			(uint16_t)(state->registers[opcode] << 8 | state->command[i]);
	state->sent[opcode] = state->sent_undisturbed[opcode] = true;
	return true;
}

bool core_begin_command(struct core *core, uint8_t opcode, int parameters)
{
	core->state.received = 0;
	core->state.expected = 1 + parameters;
	return core_add_parameter(core, opcode);
}

bool core_shows_noise(const struct core *core)
{
	struct frame glass;

	core->family->project(core, core->noise, &glass);
	for (size_t i = 0; i < frame_size(&glass); i++)
		if (glass.bits[i])
			return true;
	return false;
}

bool core_has_fresh_init(const struct core *core)
{
	for (const struct required *required = core->sheet->required; required->rule; required++)
		if (!core->state.sent_undisturbed[required->opcode])
			return false;
	return true;
}

void core_check_init(struct core *core)
{
	for (const struct required *required = core->sheet->required; required->rule; required++) {
		int wrong = core->state.registers[required->opcode] ^ required->value;
		rules_expect(core->rules,
			     core->state.sent[required->opcode] && !(wrong & required->mask),
			     required->rule);
	}
}
