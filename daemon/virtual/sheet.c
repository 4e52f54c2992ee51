#include "virtual/sheet.h"

#include <string.h>

#define MHZ 1000000

#define SETS_BITS(opcode, value, mask)                                                             \
	{                                                                                          \
		0x##opcode, mask, 0x##value, "init did not send " #opcode " " #value               \
	}
#define SETS(opcode, value) SETS_BITS(opcode, value, 0xffff)
/* Only bits 4 and 5 of DA have a function. */
#define SETS_PINS(value) SETS_BITS(DA, value, 0x30)
#define REQUIRES(...) ((const struct required[]){ __VA_ARGS__, { 0 } })

/* What the controller's own datasheet demands of any module. */
static const struct {
	const char *name;
	uint32_t spi_limit_hz;
	nsec_t reset_pulse, discharge;
} parts[PART_COUNT] = {
	[LD7032] = { "ld7032", 6666666, 1 * USEC, 1 * USEC },
	[SPD0301] = { "spd0301", 10 * MHZ, 3 * USEC, 80 * MSEC },
	[SSD1305] = { "ssd1305", 4 * MHZ, 3 * USEC, 100 * MSEC },
	[SSD1306] = { "ssd1306", 10 * MHZ, 3 * USEC, 100 * MSEC },
	[SSD1309] = { "ssd1309", 10 * MHZ, 3 * USEC, 100 * MSEC },
	[SSD1315] = { "ssd1315", 10 * MHZ, 3 * USEC, 100 * MSEC },
	[SH1106] = { "sh1106", 4 * MHZ, 10 * USEC, 100 * MSEC },
	[SH1107] = { "sh1107", 4 * MHZ, 10 * USEC, 100 * MSEC },
};

struct listing {
	enum part part;
	struct glass glass;
	const struct required *required;
	struct waits waits;
	enum vcc_order vcc_order;
	uint8_t contrast_max;
	bool never_acknowledges;
};

#define GLASS(w, h, offset, turned, pins)                                                          \
	{                                                                                          \
		.width = (w), .height = (h), .column_offset = (offset), .segment_remap = (turned), \
		.com_reverse = (turned), .com_pins = (pins)                                        \
	}
#define A1_C8 true
#define A0_C0 false

enum {
	LD7032_60X32,
	SPD0301_72X32,
	SSD1305_128X32,
	SSD1306_64X32,
	SSD1306_64X48,
	SSD1306_72X40,
	SSD1306_96X16,
	SSD1306_128X32,
	SSD1306_128X64,
	SSD1309_128X64,
	SSD1309_HTM154,
	SSD1309_LEG128642,
	SSD1315_128X64,
	SH1106_128X64,
	SH1107_64X128,
	SH1107_128X128,
	LISTED,
};

static const char *const names[LISTED + 1] = {
	[LD7032_60X32] = "ld7032-60x32",     [SPD0301_72X32] = "spd0301-72x32",
	[SSD1305_128X32] = "ssd1305-128x32", [SSD1306_64X32] = "ssd1306-64x32",
	[SSD1306_64X48] = "ssd1306-64x48",   [SSD1306_72X40] = "ssd1306-72x40",
	[SSD1306_96X16] = "ssd1306-96x16",   [SSD1306_128X32] = "ssd1306-128x32",
	[SSD1306_128X64] = "ssd1306-128x64", [SSD1309_128X64] = "ssd1309-128x64",
	[SSD1309_HTM154] = "ssd1309-htm154", [SSD1309_LEG128642] = "ssd1309-leg128642",
	[SSD1315_128X64] = "ssd1315-128x64", [SH1106_128X64] = "sh1106-128x64",
	[SH1107_64X128] = "sh1107-64x128",   [SH1107_128X128] = "sh1107-128x128",
};

#define FULL_HEIGHT REQUIRES(SETS(A8, 3F), SETS(D3, 00), SETS_PINS(12))

static const struct listing listings[LISTED] = {
	[LD7032_60X32] = {
		.part = LD7032,
		.glass = { .width = 60, .height = 32 },
		.required = REQUIRES(SETS(1A, 04), SETS(09, 00), SETS(30, 003B), SETS(32, 001F),
				     SETS(10, 00), SETS(16, 00), SETS(18, 03), SETS(44, 02),
				     SETS(48, 03), SETS(17, 00), SETS(13, 00), SETS(3F, 11)),
		.waits = { .reset_to_command = 100, .reset_to_display = 1100 * USEC + 1 },
		.vcc_order = VCC_DURING_RESET,
		.contrast_max = 0x50,
	},
	/* Its datasheet does not give the wiring: this is that of other small, centred glass. */
	[SPD0301_72X32] = {
		.part = SPD0301,
		.glass = GLASS(72, 32, 28, A1_C8, 0x12),
		.required = REQUIRES(SETS(A8, 1F)),
		.contrast_max = 0x44,
	},
	[SSD1306_128X32] = {
		.part = SSD1306,
		.glass = GLASS(128, 32, 0, A1_C8, 0x02),
		.required = REQUIRES(SETS(A8, 1F), SETS(D3, 00), SETS(D5, 80), SETS(D9, 1F),
				     SETS_PINS(02), SETS(DB, 40)),
		.waits = { .vcc_to_display = 100 * MSEC },
		.vcc_order = VCC_AFTER_INIT,
	},
	[SSD1309_LEG128642] = {
		.part = SSD1309,
		.glass = GLASS(128, 64, 0, A0_C0, 0x12),
		.required = REQUIRES(SETS(FD, 12), SETS(D5, 70), SETS(A8, 3F), SETS(D3, 00),
				     SETS_PINS(12), SETS(D9, 82), SETS(DB, 34)),
		.waits = { .reset_pulse = 100 * USEC + 1, .reset_to_command = 1 * MSEC,
			   .display_to_command = 100 * MSEC },
		.vcc_order = VCC_AFTER_INIT,
		.never_acknowledges = true,
	},
	[SSD1309_HTM154] = { .part = SSD1309, GLASS(128, 64, 0, A1_C8, 0x12), FULL_HEIGHT },
	[SSD1309_128X64] = { .part = SSD1309, GLASS(128, 64, 0, A1_C8, 0x12), FULL_HEIGHT },
	[SSD1306_128X64] = { .part = SSD1306, GLASS(128, 64, 0, A1_C8, 0x12), FULL_HEIGHT },
	[SSD1315_128X64] = { .part = SSD1315, GLASS(128, 64, 0, A1_C8, 0x12), FULL_HEIGHT },
	[SH1106_128X64] = { .part = SH1106, GLASS(128, 64, 2, A1_C8, 0x12), FULL_HEIGHT },
	[SSD1306_96X16] = { .part = SSD1306, GLASS(96, 16, 0, A1_C8, 0x02),
			    REQUIRES(SETS(A8, 0F), SETS(D3, 00), SETS_PINS(02)) },
	/* It has no IREF resistor, so the internal reference must be on. */
	[SSD1306_72X40] = { .part = SSD1306, GLASS(72, 40, 28, A1_C8, 0x12),
			    REQUIRES(SETS(A8, 27), SETS(D3, 00), SETS_PINS(12), SETS(AD, 30)) },
	[SSD1306_64X48] = { .part = SSD1306, GLASS(64, 48, 32, A1_C8, 0x12),
			    REQUIRES(SETS(A8, 2F), SETS(D3, 00), SETS_PINS(12)) },
	[SSD1306_64X32] = { .part = SSD1306, GLASS(64, 32, 32, A1_C8, 0x12),
			    REQUIRES(SETS(A8, 1F), SETS(D3, 00), SETS_PINS(12)) },
	[SSD1305_128X32] = { .part = SSD1305, GLASS(128, 32, 4, A1_C8, 0x12),
			     REQUIRES(SETS(A8, 1F), SETS(D3, 00), SETS_PINS(12)) },
	[SH1107_64X128] = { .part = SH1107, { .width = 64, .height = 128, .display_offset = 0x60 },
			    REQUIRES(SETS(D3, 60)) },
	[SH1107_128X128] = { .part = SH1107, { .width = 128, .height = 128 },
			     REQUIRES(SETS(A8, 7F), SETS(D3, 00)) },
};

const char *const *virtual_module_names(void)
{
	return names;
}

static void require(struct sheet *sheet, struct required required)
{
	struct required *end = sheet->required;
	while (end->rule)
		end++;
	*end = required;
}

/* Registers whose value depends on how the module is supplied. */
static void require_logic_voltage(struct sheet *sheet, bool low)
{
	static const struct required ld7032[] = { SETS(3D, 00), SETS(3D, 01) };
	static const struct required spd0301[] = { SETS(AD, 40), SETS(AD, 60) };

	if (sheet->part == LD7032)
		require(sheet, ld7032[low]);
	if (sheet->part == SPD0301)
		require(sheet, spd0301[low]);
}

static void from_listing(struct sheet *sheet, const struct listing *listing,
			 const struct virtual_module *module)
{
	*sheet = (struct sheet){
		.part = listing->part,
		.glass = listing->glass,
		.waits = listing->waits,
		.vcc_order = listing->vcc_order,
		.contrast_max = listing->contrast_max ? listing->contrast_max : 0xff,
		.never_acknowledges = listing->never_acknowledges,
	};
	sheet->contrast_max = GREATER(sheet->contrast_max, module->contrast_max);
	/* All but the LD7032 have a strap for the address's last bit. */
	sheet->address = listing->part == LD7032 ? 0x30 : module->address == 0x3d ? 0x3d : 0x3c;
	for (const struct required *required = listing->required; required->rule; required++)
		require(sheet, *required);
	require_logic_voltage(sheet, module->low_logic_voltage);
}

static void from_description(struct sheet *sheet, enum part part,
			     const struct virtual_module *module)
{
	*sheet = (struct sheet){
		.part = part,
		.glass = {
			.width = module->width,
			.height = module->height,
			.column_offset = module->column_offset,
			.segment_remap = module->segment_remap,
			.com_reverse = module->com_reverse,
			.multiplex = module->multiplex,
			.com_pins = module->com_pins,
			.display_offset = module->display_offset,
		},
		.vcc_order = part == LD7032 ? VCC_DURING_RESET : VCC_AFTER_RESET_PULSE,
		.address = module->address,
		.contrast_max = module->contrast_max ? module->contrast_max : 0xff,
	};
	require(sheet, (struct required){ .opcode = part == LD7032 ? 0x32 : 0xa8,
					  .rule = "init did not set the number of lines" });
}

static bool find(struct sheet *sheet, const struct virtual_module *module)
{
	for (size_t i = 0; i < LISTED; i++) {
		if (strcmp(names[i], module->name) == 0) {
			from_listing(sheet, &listings[i], module);
			return true;
		}
	}
	for (enum part part = 0; part < PART_COUNT; part++) {
		if (strcmp(parts[part].name, module->controller) == 0) {
			from_description(sheet, part, module);
			return true;
		}
	}
	return false;
}

bool sheet_find(struct sheet *sheet, const struct virtual_module *module)
{
	if (!find(sheet, module))
		return false;
	sheet->external_vcc = module->external_vcc;
	sheet->spi_limit_hz = parts[sheet->part].spi_limit_hz;
	sheet->waits.reset_pulse =
		GREATER(sheet->waits.reset_pulse, parts[sheet->part].reset_pulse);
	sheet->waits.discharge = parts[sheet->part].discharge;
	return true;
}
