#include "chip/cursor.h"

enum {
	SET_COLUMN_LOW = 0x00,
	SET_COLUMN_HIGH = 0x10,
	SET_MODE = 0x20,
	SET_COLUMN_WINDOW = 0x21,
	SET_PAGE_WINDOW = 0x22,
	SET_PAGE = 0xb0,
};

/* The parameter of SET_MODE. */
enum { HORIZONTAL = 0x00, BY_PAGE = 0x02 };

void cursor_forget(struct cursor *cursor)
{
	cursor->mode = MODE_UNKNOWN;
	cursor->window = UNKNOWN_PATCH;
	cursor->page = cursor->column = cursor->start_column = -1;
}

void cursor_follow(struct cursor *cursor, const uint8_t *command)
{
	if (command[0] > SET_PAGE_WINDOW && (command[0] & 0xf0) != SET_PAGE)
		return;
	cursor_forget(cursor);
	if (command[0] != SET_MODE)
		return;
	/* 20 02 is not enough to go on: cursor_set_mode() says why. */
	if (cursor->addressing == ADDRESSING_PAGES_OR_VERTICAL)
		cursor->mode = MODE_PAGES;
	else if (cursor->addressing == ADDRESSING_PAGES_OR_WINDOWS && command[1] == HORIZONTAL)
		cursor->mode = MODE_WINDOWS;
}

static uint8_t *put_mode(uint8_t *out, uint8_t mode)
{
	*out++ = SET_MODE;
	*out++ = mode;
	return out;
}

static uint8_t *put_window(uint8_t *out, uint8_t opcode, struct span now, struct span wanted)
{
	if (span_equal(now, wanted))
		return out;
	*out++ = opcode;
	*out++ = (uint8_t)wanted.first;
	*out++ = (uint8_t)wanted.last;
	return out;
}

int cursor_set_mode(struct cursor *cursor, enum mode mode, uint8_t *commands)
{
	uint8_t *out = commands;

	if (cursor->mode == mode)
		return 0;
	if (cursor->addressing == ADDRESSING_PAGES_OR_VERTICAL)
		*out++ = SET_MODE;
	if (cursor->addressing == ADDRESSING_PAGES_OR_WINDOWS) {
		if (cursor->mode != MODE_WINDOWS)
			out = put_mode(out, HORIZONTAL);
		/* Page addressing wraps at "the column end address", so leave no narrow window. */
		if (mode == MODE_PAGES) {
			struct span all = { 0, cursor->ram_width - 1 };
			out = put_window(out, SET_COLUMN_WINDOW, cursor->window.columns, all);
			out = put_mode(out, BY_PAGE);
		}
	}
	cursor_forget(cursor);
	cursor->mode = mode;
	return (int)(out - commands);
}

static uint8_t *write_window(struct cursor *cursor, struct patch patch, uint8_t *out)
{
	out = put_window(out, SET_COLUMN_WINDOW, cursor->window.columns, patch.columns);
	out = put_window(out, SET_PAGE_WINDOW, cursor->window.pages, patch.pages);
	cursor->window = patch;
	return out;
}

/*
 * The datasheets leave open whether a lone nibble joins the other nibble of the pointer or of the
 * column last set, so one is left out only where both readings agree.
 */
static bool keeps_nibble(const struct cursor *cursor, int column, int nibble)
{
	return cursor->column >= 0 && (cursor->column & nibble) == (column & nibble) &&
	       (cursor->start_column & nibble) == (column & nibble);
}

static uint8_t *write_in_page(struct cursor *cursor, struct patch patch, uint8_t *out)
{
	int page = patch.pages.first;
	int column = patch.columns.first;

	if (page != cursor->page || column != cursor->column) {
		if (page != cursor->page)
			*out++ = (uint8_t)(SET_PAGE | page);
		if (!keeps_nibble(cursor, column, 0x0f))
			*out++ = (uint8_t)(SET_COLUMN_LOW | (column & 0x0f));
		if (!keeps_nibble(cursor, column, 0xf0))
			*out++ = (uint8_t)(SET_COLUMN_HIGH | column >> 4);
		cursor->start_column = column;
	}
	cursor->page = page;
	/* Not every chip promises to wrap. */
	cursor->column = patch.columns.last + 1 < cursor->ram_width ? patch.columns.last + 1 : -1;
	return out;
}

int cursor_write(struct cursor *cursor, struct patch patch, uint8_t *commands)
{
	uint8_t *end = cursor->mode == MODE_WINDOWS ? write_window(cursor, patch, commands)
						    : write_in_page(cursor, patch, commands);
	return (int)(end - commands);
}
