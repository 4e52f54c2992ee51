#include "chip/describe.h"

#include "chip/family.h"
#include "chip/wire.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct line {
	const struct controller *controller;
	struct describe_state *state;
	char *out;
	size_t out_size;
	bool in_command; /* its bytes have been written, but not yet its name */
	size_t pixels;   /* seen, but not yet written */
};

PRINTF_LIKE(2, 3) static void say(struct line *line, const char *format, ...)
{
	size_t used = strlen(line->out);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line->out + used, line->out_size - used, format, arguments);
	va_end(arguments);
}

static void end_phrase(struct line *line)
{
	if (line->in_command) {
		const struct command *command =
			controller_command(line->controller, line->state->opcode);
		say(line, " %s", command ? command->name : "unknown command");
	}
	if (line->pixels > 0)
		say(line, "%zu %s of pixels", line->pixels, line->pixels == 1 ? "byte" : "bytes");
	line->in_command = false;
	line->pixels = 0;
}

static void begin_phrase(struct line *line)
{
	end_phrase(line);
	if (line->out[0])
		say(line, ", ");
}

static void take_pixels(struct line *line, size_t count)
{
	if (line->pixels == 0 && count > 0)
		begin_phrase(line);
	line->pixels += count;
}

static void take_opcode(struct line *line, uint8_t opcode)
{
	begin_phrase(line);
	say(line, "%02X", opcode);
	line->in_command = true;
	line->state->opcode = opcode;
	line->state->parameters_left = GREATER(0, controller_parameters(line->controller, opcode));
}

static void take_command_byte(struct line *line, uint8_t byte)
{
	if (line->state->parameters_left == 0) {
		take_opcode(line, byte);
		return;
	}
	if (!line->in_command)
		begin_phrase(line);
	say(line, line->in_command ? " %02X" : "%02X", byte);
	line->in_command = true;
	line->state->parameters_left--;
}

static void take_lost(struct line *line, size_t count)
{
	if (count == 0)
		return;
	begin_phrase(line);
	say(line, "%zu more %s", count, count == 1 ? "byte" : "bytes");
	line->state->parameters_left = 0;
}

static void take_run(struct line *line, bool pixels, const uint8_t *bytes, size_t kept, size_t size)
{
	if (pixels) {
		take_pixels(line, size);
		return;
	}
	for (size_t at = 0; at < kept; at++)
		take_command_byte(line, bytes[at]);
	take_lost(line, size - kept);
}

static void take_controlled_message(struct line *line, const uint8_t *bytes, size_t kept,
				    size_t size)
{
	size_t at = 0;

	for (; at + 1 < kept && bytes[at] & CONTROL_ONE_BYTE; at += 2)
		take_run(line, bytes[at] & CONTROL_PIXELS, &bytes[at + 1], 1, 1);
	if (at < kept && !(bytes[at] & CONTROL_ONE_BYTE))
		take_run(line, bytes[at] & CONTROL_PIXELS, &bytes[at + 1], kept - at - 1,
			 size - at - 1);
	else
		take_lost(line, size - at);
}

/* On the LD7032, what follows an opcode is its parameters, or pixels if it has none. */
static void take_plain_transfer(struct line *line, enum bus_kind kind, bool dc_high,
				const uint8_t *bytes, size_t kept, size_t size)
{
	size_t at = 0;

	if (kind == BUS_I2C ? kept > 0 : !dc_high && kept > 0)
		take_opcode(line, bytes[at++]);
	bool pixels = line->state->parameters_left == 0 && (kind == BUS_I2C ? at > 0 : dc_high);
	take_run(line, pixels, bytes + at, kept - at, size - at);
}

void describe_transfer(const struct controller *controller, enum bus_kind kind,
		       struct describe_state *state, bool dc_high, const uint8_t *bytes,
		       size_t kept, size_t size, char *out, size_t out_size)
{
	struct line line = {
		.controller = controller, .state = state, .out = out, .out_size = out_size
	};

	out[0] = '\0';
	kept = LESSER(kept, size);
	if (!controller->family->has_control_bytes)
		take_plain_transfer(&line, kind, dc_high, bytes, kept, size);
	else if (kind == BUS_I2C)
		take_controlled_message(&line, bytes, kept, size);
	else
		take_run(&line, dc_high, bytes, kept, size);
	end_phrase(&line);
}
