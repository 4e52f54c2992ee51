#include "gfx/unicode.h"

#include <stdlib.h>
#include <string.h>

#include "proto/utf8.h"

enum kind { KIND_SPACING, KIND_MARK, KIND_UNSEEN };

struct composition {
	uint16_t base, mark, both;
};

struct range {
	uint32_t first, last;
	enum kind kind;
};

#include "unicode_tables.h"

enum { FIRST_MARK = 0x300, MOST_MARKS = 4, REPLACEMENT = 0xfffd };

/* The Unicode Standard, 3.12: a syllable's number follows from its lead, vowel and tail. */
enum { SYLLABLES = 0xac00, LEADS = 0x1100, VOWELS = 0x1161, TAILS = 0x11a7 };
enum { LEAD_COUNT = 19, VOWEL_COUNT = 21, TAIL_COUNT = 28 };

static int compare_range(const void *key, const void *entry)
{
	uint32_t character = *(const uint32_t *)key;
	const struct range *range = entry;
	return character < range->first ? -1 : character > range->last;
}

static enum kind kind_of(uint32_t character)
{
	if (utf8_is_control(character))
		return KIND_UNSEEN;

	const struct range *range =
		bsearch(&character, ranges, COUNT_OF(ranges), sizeof *ranges, compare_range);
	return range ? range->kind : KIND_SPACING;
}

static int compare_composition(const void *key, const void *entry)
{
	const struct composition *a = key, *b = entry;
	return a->base != b->base ? a->base - b->base : a->mark - b->mark;
}

/* 0 if no one character stands for both. */
static uint32_t compose(uint32_t base, uint32_t mark)
{
	if (base - LEADS < LEAD_COUNT && mark - VOWELS < VOWEL_COUNT)
		return SYLLABLES + ((base - LEADS) * VOWEL_COUNT + mark - VOWELS) * TAIL_COUNT;
	if (base - SYLLABLES < LEAD_COUNT * VOWEL_COUNT * TAIL_COUNT &&
	    (base - SYLLABLES) % TAIL_COUNT == 0 && mark - TAILS - 1 < TAIL_COUNT - 1)
		return base + mark - TAILS;
	if (base > UINT16_MAX || mark > UINT16_MAX)
		return 0;

	struct composition key = { (uint16_t)base, (uint16_t)mark, 0 };
	const struct composition *found = bsearch(&key, compositions, COUNT_OF(compositions),
						  sizeof key, compare_composition);
	return found ? found->both : 0;
}

static const char *decode(const char *text, uint32_t *character)
{
	*character = (uint8_t)*text;
	if (*character < 0x80)
		return text + 1;

	size_t length = utf8_decode(text, strnlen(text, 4), character);
	if (length == 0)
		*character = REPLACEMENT;
	return text + GREATER(length, 1);
}

static const char *read_marks(const char *text, struct letter *letter)
{
	for (int count = 0; count < MOST_MARKS; count++) {
		uint32_t mark;
		const char *after = decode(text, &mark);
		if (mark < FIRST_MARK)
			break;

		uint32_t both = compose(letter->character, mark);
		if (both)
			letter->character = both;
		else if (kind_of(mark) != KIND_MARK)
			break;
		else if (!letter->mark)
			letter->mark = mark;
		text = after;
	}
	return text;
}

const char *unicode_read(const char *text, struct letter *letter)
{
	uint32_t character;

	text = decode(text, &character);
	if (character == '\n' || character == 0x2028 || character == 0x2029) {
		*letter = (struct letter){ .character = '\n' };
		return text;
	}
	if (character == '\t')
		character = ' ';
	if ((character < ' ' || character > '~') && kind_of(character) != KIND_SPACING) {
		*letter = (struct letter){ 0 };
		return text;
	}
	*letter = (struct letter){ .character = character };
	return read_marks(text, letter);
}

/* Chinese and Japanese, which have no spaces between words. */
static bool is_ideographic(uint32_t character)
{
	return (character >= 0x2e80 && character < 0xa000) ||
	       (character >= 0xf900 && character < 0xfb00) ||
	       (character >= 0xff00 && character < 0xffa0);
}

static bool is_closing(uint32_t character)
{
	return character == 0x3001 || character == 0x3002 || character == 0x300d ||
	       character == 0xff01 || character == 0xff09 || character == 0xff0c ||
	       character == 0xff1f;
}

bool unicode_may_break(uint32_t before, uint32_t after)
{
	if (is_ideographic(before) || is_ideographic(after))
		return !is_closing(after);
	/* Not inside "-5", "1/2" or a date. */
	return (before == '-' || before == '/') && after >= 'A';
}
