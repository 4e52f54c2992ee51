/* The controllers and their commands, from the makers' datasheets. */
#include "chip/family.h"

#include <string.h>

static const struct command paged_commands[] = {
	{ 0x00, 0x0f, 0, "column low" },
	{ 0x10, 0x17, 0, "column high" },
	{ 0x81, 0x81, 1, "contrast" },
	{ 0xa0, 0xa0, 0, "segments normal" },
	{ 0xa1, 0xa1, 0, "segments remapped" },
	{ 0xa4, 0xa4, 0, "show RAM" },
	{ 0xa5, 0xa5, 0, "all pixels on" },
	{ 0xa6, 0xa6, 0, "not inverted" },
	{ 0xa7, 0xa7, 0, "inverted" },
	{ 0xa8, 0xa8, 1, "multiplex" },
	{ 0xae, 0xae, 0, "display off" },
	{ 0xaf, 0xaf, 0, "display on" },
	{ 0xb0, 0xb7, 0, "page" },
	{ 0xc0, 0xc0, 0, "COM normal" },
	{ 0xc8, 0xc8, 0, "COM reversed" },
	{ 0xd3, 0xd3, 1, "display offset" },
	{ 0xd5, 0xd5, 1, "clock" },
	{ 0xd9, 0xd9, 1, "pre-charge" },
	{ 0xdb, 0xdb, 1, "VCOMH" },
	{ 0xe3, 0xe3, 0, "no operation" },
	{ 0 },
};

static const struct command solomon_commands[] = {
	{ 0x18, 0x1f, 0, "column high" },   { 0x20, 0x20, 1, "addressing mode" },
	{ 0x21, 0x21, 2, "column window" }, { 0x22, 0x22, 2, "page window" },
	{ 0x2e, 0x2e, 0, "scroll off" },    { 0x2f, 0x2f, 0, "scroll on" },
	{ 0x40, 0x7f, 0, "start line" },    { 0xa3, 0xa3, 2, "scroll area" },
	{ 0xda, 0xda, 1, "COM pins" },      { 0 },
};

static const struct command ssd1305_commands[] = {
	{ 0x26, 0x27, 4, "sideways scroll" },        { 0x29, 0x2a, 5, "diagonal scroll" },
	{ 0x82, 0x82, 1, "area colour brightness" }, { 0x91, 0x91, 4, "look-up table" },
	{ 0x92, 0x93, 4, "bank colours" },           { 0xab, 0xab, 3, "dim mode" },
	{ 0xac, 0xac, 0, "display on, dim" },        { 0xad, 0xad, 1, "master configuration" },
	{ 0xd8, 0xd8, 1, "colour and power mode" },  { 0 },
};

/* 23, 2C, 2D, AD and D6 came with later revisions of the chip. */
static const struct command ssd1306_commands[] = {
	{ 0x23, 0x23, 1, "fade" },
	{ 0x26, 0x27, 6, "sideways scroll" },
	{ 0x29, 0x2a, 5, "diagonal scroll" },
	{ 0x2c, 0x2d, 6, "scroll one column" },
	{ 0x8d, 0x8d, 1, "charge pump" },
	{ 0xad, 0xad, 1, "reference current" },
	{ 0xd6, 0xd6, 1, "zoom" },
	{ 0 },
};

static const struct command ssd1315_commands[] = {
	{ 0x29, 0x2a, 7, "diagonal scroll" },
	{ 0 },
};

static const struct command ssd1309_commands[] = {
	{ 0x26, 0x27, 7, "sideways scroll" },   { 0x29, 0x2a, 7, "diagonal scroll" },
	{ 0x2c, 0x2d, 7, "scroll one column" }, { 0xdc, 0xdc, 1, "GPIO" },
	{ 0xfd, 0xfd, 1, "command lock" },      { 0 },
};

static const struct command spd0301_commands[] = {
	{ 0xad, 0xad, 1, "logic supply" },
	{ 0 },
};

static const struct command sino_wealth_commands[] = {
	{ 0xad, 0xad, 1, "DC-DC converter" },
	{ 0xe0, 0xe0, 0, "read-modify-write" },
	{ 0xee, 0xee, 0, "end read-modify-write" },
	{ 0 },
};

static const struct command sh1106_commands[] = {
	{ 0x18, 0x1f, 0, "column high" },
	{ 0x30, 0x33, 0, "pump voltage" },
	{ 0x40, 0x7f, 0, "start line" },
	{ 0xda, 0xda, 1, "COM pins" },
	{ 0 },
};

static const struct command sh1107_commands[] = {
	{ 0x20, 0x20, 0, "page addressing" },
	{ 0x21, 0x21, 0, "vertical addressing" },
	{ 0xb8, 0xbf, 0, "page" },
	{ 0xdc, 0xdc, 1, "start line" },
	{ 0 },
};

static const struct command ld7032_commands[] = {
	{ 0x01, 0x01, 0, "software reset" },
	{ 0x02, 0x02, 1, "display on/off" },
	{ 0x08, 0x08, 0, "write" },
	{ 0x09, 0x09, 1, "scan direction" },
	{ 0x10, 0x10, 1, "peak width" },
	{ 0x12, 0x12, 1, "dot current" },
	{ 0x13, 0x13, 1, "row order" },
	{ 0x14, 0x14, 1, "standby" },
	{ 0x16, 0x16, 1, "peak delay" },
	{ 0x17, 0x17, 1, "row scan" },
	{ 0x18, 0x18, 1, "pre-charge width" },
	{ 0x1a, 0x1a, 1, "frame rate" },
	{ 0x1c, 0x1c, 1, "data reverse" },
	{ 0x1d, 0x1d, 1, "write direction" },
	{ 0x30, 0x30, 2, "driven columns" },
	{ 0x32, 0x32, 2, "driven rows" },
	{ 0x34, 0x34, 1, "box left" },
	{ 0x35, 0x35, 1, "box right" },
	{ 0x36, 0x36, 1, "box top" },
	{ 0x37, 0x37, 1, "box bottom" },
	{ 0x38, 0x38, 1, "start column" },
	{ 0x39, 0x39, 1, "start row" },
	{ 0x3d, 0x3d, 1, "logic supply" },
	{ 0x3f, 0x3f, 1, "row regulator" },
	{ 0x44, 0x44, 1, "pre-charge mode" },
	{ 0x48, 0x48, 1, "row overlap" },
	{ 0xc0, 0xc0, 1, "saver sleep timer" },
	{ 0xc2, 0xc2, 1, "saver sleep start" },
	{ 0xc3, 0xc3, 1, "saver step timer" },
	{ 0xc4, 0xc4, 1, "saver step unit" },
	{ 0xcc, 0xcc, 1, "saver condition" },
	{ 0xcd, 0xcd, 1, "saver on/off" },
	{ 0xce, 0xce, 1, "saver select" },
	{ 0 },
};

#define SOLOMON(name, ram_width, ...)                                                              \
	{                                                                                          \
		name, ram_width, 64, 0x81, false, &chip_solomon_family,                            \
		{                                                                                  \
			paged_commands, solomon_commands, __VA_ARGS__                              \
		}                                                                                  \
	}
#define SINO_WEALTH(name, ram_width, ram_height, family, commands)                                 \
	{                                                                                          \
		name, ram_width, ram_height, 0x81, false, family,                                  \
		{                                                                                  \
			paged_commands, sino_wealth_commands, commands                             \
		}                                                                                  \
	}

static const struct controller controllers[] = {
	{ "ld7032", 128, 40, 0x12, true, &chip_ld7032_family, { ld7032_commands } },
	SOLOMON("spd0301", 128, spd0301_commands, ssd1309_commands),
	SOLOMON("ssd1305", 132, ssd1305_commands),
	SOLOMON("ssd1306", 128, ssd1306_commands),
	SOLOMON("ssd1309", 128, ssd1309_commands),
	SOLOMON("ssd1315", 128, ssd1315_commands, ssd1306_commands),
	SINO_WEALTH("sh1106", 132, 64, &chip_sh1106_family, sh1106_commands),
	SINO_WEALTH("sh1107", 128, 128, &chip_sh1107_family, sh1107_commands),
};

const char *const *controller_names(void)
{
	static const char *const names[COUNT_OF(controllers) + 1] = {
		"ld7032", "spd0301", "ssd1305", "ssd1306", "ssd1309", "ssd1315", "sh1106", "sh1107",
	};
	return names;
}

const struct controller *controller_find(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(controllers); i++)
		if (strcmp(controllers[i].name, name) == 0)
			return &controllers[i];
	return NULL;
}

const struct command *controller_command(const struct controller *controller, uint8_t opcode)
{
	for (size_t i = 0; i < COUNT_OF(controller->commands) && controller->commands[i]; i++)
		for (const struct command *command = controller->commands[i]; command->name;
		     command++)
			if (command->first <= opcode && opcode <= command->last)
				return command;
	return NULL;
}

int controller_parameters(const struct controller *controller, uint8_t opcode)
{
	const struct command *command = controller_command(controller, opcode);
	return command ? command->parameters : -1;
}
