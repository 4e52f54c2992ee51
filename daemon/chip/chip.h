/*
 * What is known of one controller, and the cheapest bytes that take it somewhere else. No I/O:
 * each function appends to a batch and assumes that it will be sent. If it was not, forget.
 */
#pragma once

#include "bus/batch.h"
#include "gfx/frame.h"

/* A controller that profiles can name. */
struct controller {
	const char *name;
	int ram_width, ram_height;
	uint8_t contrast_opcode;
	/* 180 degrees is the controller's work, with the display off; else the caller rotates. */
	bool turns_itself;
	const struct chip_family *family;
	const struct command *commands[4]; /* lists, searched in order */
};

/* ld7032, spd0301, ssd1305, ssd1306, ssd1309, ssd1315, sh1106, sh1107; ended by NULL. */
const char *const *controller_names(void);
const struct controller *controller_find(const char *name);

/* The parameters that follow an opcode, or -1 if this controller has no such command. */
int controller_parameters(const struct controller *controller, uint8_t opcode);

struct chip;

/* The glass shows `width` RAM columns from `column_offset`. Starts knowing nothing. */
struct chip *chip_create(const struct controller *controller, int width, int height,
			 int column_offset);
void chip_destroy(struct chip *chip);

/* Forgets RAM, the addressing mode and the pointers, but keeps the choice of start line. */
void chip_forget(struct chip *chip);

/* The same, and chooses start line 0: for a display that is off. */
void chip_reset(struct chip *chip);

/*
 * The start line that the planner has chosen. Init sends it, so that a refresh does not make the
 * picture jump, and the first picture after chip_forget() keeps it and sends it again.
 */
int chip_start_line(const struct chip *chip);

/* For `turns_itself`: whether init has turned the controller round. Forgets RAM on a change. */
void chip_set_turned(struct chip *chip, bool turned);

/*
 * One command with its parameters, framed for the link and joined to the previous one where the
 * bus allows, but never split. Keeps track of those that affect addressing.
 */
void chip_command(struct chip *chip, const struct link *link, const uint8_t *bytes, size_t size,
		  struct batch *batch);

/* Darkens all the RAM that can ever show. */
void chip_plan_clear(struct chip *chip, const struct link *link, struct batch *batch);

/*
 * Darkens the RAM to the left and right of the glass, which the controller's sideways scroll would
 * bring into view. Appends nothing if there is none, or no such scroll.
 */
void chip_plan_margins(struct chip *chip, const struct link *link, struct batch *batch);

/* `picture` has the glass's size. Appends nothing if the controller shows it already. */
void chip_plan_picture(struct chip *chip, const struct link *link, const struct frame *picture,
		       struct batch *batch);
