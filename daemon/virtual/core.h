/* The inside of a controller: its registers and RAM, and what each family makes of a byte. */
#pragma once

#include "gfx/frame.h"
#include "virtual/rules.h"
#include "virtual/sheet.h"

enum { CORE_RAM_BYTES = 16 * 132, CORE_MAX_COMMAND = 8 };

enum addressing { ADDRESS_HORIZONTAL, ADDRESS_VERTICAL, ADDRESS_PAGE };

/* All that a reset clears. */
struct core_state {
	uint8_t command[CORE_MAX_COMMAND];
	int received, expected; /* bytes of `command`; they differ while it is incomplete */

	uint16_t registers[256]; /* by opcode: its last two parameters, or its only one */
	bool sent[256];
	bool sent_undisturbed[256];

	bool on, runs_saver;
	uint8_t contrast;
	int column, row; /* the write pointer, in the family's units */
	bool ran_out;    /* it has passed the end of the page or box */

	/* Paged controllers only. */
	enum addressing addressing;
	int start_line;
	bool segment_remap, com_reverse, all_lit, inverse;
	int first_scrolled, last_scrolled; /* pages */
};

struct core {
	const struct family *family;
	const struct sheet *sheet;
	struct rules *rules;
	struct core_state state;
	uint8_t ram[CORE_RAM_BYTES];
	uint8_t noise[CORE_RAM_BYTES]; /* the bits of RAM that nobody has written */
	uint32_t seed;
};

/* What a byte did that the rules of the module care about. */
enum effect {
	EFFECT_NONE,
	EFFECT_CONTRAST,
	EFFECT_VIEW,       /* other RAM may now be visible */
	EFFECT_DISPLAY_ON, /* whether or not it was on */
};

struct family {
	/* I2C has control bytes; without them a message is an opcode and then data. */
	bool has_control_byte;
	void (*set_reset_values)(struct core *core);
	enum effect (*take)(struct core *core, bool dc_high, uint8_t byte);
	/* Whether the glass would light, given VDD and VCC. */
	bool (*drives_glass)(const struct core *core);
	/* Where the bits of `ram`, or of `noise`, fall on the glass. */
	void (*project)(const struct core *core, const uint8_t *plane, struct frame *glass);
	/* What the output stage does to that: inverse, all lit. */
	void (*finish)(const struct core *core, struct frame *glass);
};

extern const struct family ld7032_model, paged_model;

void core_init(struct core *core, const struct sheet *sheet, struct rules *rules);
void core_reset(struct core *core);
void core_scramble(struct core *core);
void core_store(struct core *core, size_t index, uint8_t byte);

/* Both return true once the command is complete, and has been noted in the registers. */
bool core_begin_command(struct core *core, uint8_t opcode, int parameters);
bool core_add_parameter(struct core *core, uint8_t byte);
bool core_awaits_parameter(const struct core *core);

bool core_shows_noise(const struct core *core);

/* Whether every command that the module requires has come since the wire was last disturbed. */
bool core_has_fresh_init(const struct core *core);
void core_check_init(struct core *core);
