#include "client/cli/escapes.h"

enum { BELL = 0x07, ESCAPE = 0x1b };

/* ECMA-48: bytes from space to slash lead up to a sequence's last one. */
static bool is_intermediate(uint32_t character)
{
	return character >= ' ' && character <= '/';
}

static enum escapes_state after_escape(uint32_t character)
{
	switch (character) {
	case '[':
		return ESCAPES_CSI;
	case ']':
	case 'P':
	case 'X':
	case '^':
	case '_':
		return ESCAPES_STRING;
	default:
		return is_intermediate(character) ? ESCAPES_ARGUMENT : ESCAPES_TEXT;
	}
}

bool escapes_swallow(enum escapes_state *state, uint32_t character)
{
	bool fits_a_sequence = character >= ' ' && character <= '~';

	if (character == ESCAPE) {
		*state = ESCAPES_OPENED;
	} else if (*state == ESCAPES_STRING && character != '\n') {
		*state = character == BELL ? ESCAPES_TEXT : ESCAPES_STRING;
	} else if (*state == ESCAPES_TEXT || !fits_a_sequence) {
		*state = ESCAPES_TEXT;
		return false;
	} else if (*state == ESCAPES_OPENED) {
		*state = after_escape(character);
	} else if (*state == ESCAPES_CSI ? character >= '@' : !is_intermediate(character)) {
		*state = ESCAPES_TEXT;
	}
	return true;
}

void escapes_strip(char *text)
{
	enum escapes_state state = ESCAPES_TEXT;
	char *kept = text;

	for (; *text; text++) {
		if (!escapes_swallow(&state, (unsigned char)*text))
			*kept++ = *text;
	}
	*kept = '\0';
}
