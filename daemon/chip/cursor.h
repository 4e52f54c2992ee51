/*
 * Where a paged controller will put its next byte, and the commands that move that place. Each
 * addressing mode gets only its own commands.
 */
#pragma once

#include "chip/patch.h"

enum addressing {
	ADDRESSING_PAGES,             /* and no command to choose it */
	ADDRESSING_PAGES_OR_VERTICAL, /* 20 or 21 */
	ADDRESSING_PAGES_OR_WINDOWS,  /* 20 02 or 20 00 */
};

enum mode { MODE_WINDOWS, MODE_PAGES, MODE_UNKNOWN };

enum { CURSOR_MAX_COMMANDS = 7 };

/* What is not known is -1. */
struct cursor {
	enum addressing addressing;
	int ram_width;
	enum mode mode;

	/* A window is always filled, which brings the pointer back to its first byte. */
	struct patch window;

	/* Page addressing: the pointer, and the column to which it was last set. */
	int page, column, start_column;
};

void cursor_forget(struct cursor *cursor);

/* Follows a command that somebody else sends. */
void cursor_follow(struct cursor *cursor, const uint8_t *command);

/* These two fill in up to CURSOR_MAX_COMMANDS bytes, and return how many. */
int cursor_set_mode(struct cursor *cursor, enum mode mode, uint8_t *commands);

/* Leaves the cursor where writing the patch does. With page addressing, a patch has one page. */
int cursor_write(struct cursor *cursor, struct patch patch, uint8_t *commands);
