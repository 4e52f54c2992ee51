#include "gfx/passage.h"

#include <ctype.h>

enum { ELLIPSIS = 0x2026, LATIN_1_END = 0x100 };

struct passage *passage_read(struct passage *passage, const char *text, int most, bool one_line)
{
	const char *start = text;

	passage->count = passage->inked = 0;
	while (*text && passage->count < most && text - start < PASSAGE_BYTES) {
		struct letter *letter = &passage->letters[passage->count];
		text = unicode_read(text, letter);
		if (one_line && letter->character == '\n')
			letter->character = ' ';
		passage->count += letter->character != 0;
		passage->inked += letter->character > ' ';
	}
	passage->cut = *text != '\0';
	return passage;
}

/* Gives the advance, and makes the line tall enough. */
static int measure(const struct font *font, uint32_t character, struct line *line)
{
	if (font->cell && character < LATIN_1_END)
		return font->cell;

	struct scaled_glyph found = fonts_glyph(font, character);
	const struct glyph *glyph = &found.glyph;
	if (found.borrowed) {
		line->above = GREATER(line->above, glyph->top * found.scale);
		line->below = GREATER(line->below, (glyph->bitmap.h - glyph->top) * found.scale);
	}
	return glyph->advance * found.scale;
}

int passage_advance(const struct font *font, uint32_t character)
{
	return measure(font, character, &(struct line){ 0 });
}

/* Spaces at a break belong to neither line, and neither does a newline right after them. */
static struct line ended_softly(const struct passage *passage, struct line line)
{
	line.next = line.end;
	while (line.next < passage->count && passage->letters[line.next].character == ' ')
		line.next++;
	if (line.next < passage->count && passage->letters[line.next].character == '\n')
		line.next++;
	return line;
}

/* `letter` is not the first of its line, which starts at `first`. */
static enum split split_before(const struct letter *letter, const struct letter *first)
{
	uint32_t before = letter[-1].character;
	bool starts_word =
		letter - 1 == first || letter[-2].character == ' ' || letter[-2].character == '-';

	/* As in "/home", "--all" and ".profile". */
	if (starts_word && before < 0x80 && ispunct((int)before) && letter->character != ' ')
		return SPLIT_ANYWHERE;
	if (before != ' ' &&
	    (letter->character == ' ' || unicode_may_break(before, letter->character)))
		return SPLIT_BETWEEN_WORDS;
	return before == '.' || before == ':' ? SPLIT_AFTER_DOT : SPLIT_ANYWHERE;
}

struct line passage_break(const struct font *font, const struct passage *passage, int start,
			  int width, bool wrap)
{
	struct line line = { .start = start,
			     .end = start,
			     .above = font->ascent,
			     .below = font->height - font->ascent };
	struct line best = { .split = SPLIT_ANYWHERE };

	while (line.end < passage->count && passage->letters[line.end].character != '\n') {
		const struct letter *letter = &passage->letters[line.end];
		bool may_end = wrap && line.end > start;
		enum split split =
			may_end ? split_before(letter, &passage->letters[start]) : SPLIT_ANYWHERE;

		if (may_end && split <= best.split) {
			best = line;
			best.split = split;
			best.overflows = best.width > width;
		}
		line.width += measure(font, letter->character, &line);
		line.end++;
		if (may_end && line.width > width)
			return ended_softly(passage, best);
	}
	line.next = LESSER(line.end + 1, passage->count);
	line.overflows = line.width > width;
	return line;
}

static bool row_is_dark(const struct bitmap *bitmap, int y)
{
	for (size_t at = bitmap_size(bitmap->w, y); at < bitmap_size(bitmap->w, y + 1); at++)
		if (bitmap->bits[at])
			return false;
	return true;
}

static void cover_ink(const struct font *font, uint32_t character, struct line *line)
{
	struct scaled_glyph found = fonts_glyph(font, character);
	const struct glyph *glyph = &found.glyph;
	int first = 0, end = glyph->bitmap.h;

	while (first < end && row_is_dark(&glyph->bitmap, first))
		first++;
	while (first < end && row_is_dark(&glyph->bitmap, end - 1))
		end--;
	if (first < end) {
		line->above = GREATER(line->above, (glyph->top - first) * found.scale);
		line->below = GREATER(line->below, (end - glyph->top) * found.scale);
	}
}

struct line passage_tighten(const struct font *font, const struct passage *passage,
			    struct line line)
{
	line.above = line.below = 0;
	cover_ink(font, 'H', &line);
	for (int i = line.start; i < line.end; i++) {
		cover_ink(font, passage->letters[i].character, &line);
		if (passage->letters[i].mark)
			line.above = GREATER(line.above, font->ascent);
	}
	return line;
}

void passage_abridge(const struct font *font, struct passage *passage, struct line *line, int width)
{
	bool has_ellipsis = fonts_has_own_glyph(font, ELLIPSIS);
	struct letter dot = { .character = has_ellipsis ? ELLIPSIS : '.' };
	int dots = has_ellipsis ? 1 : 3, dots_width = dots * passage_advance(font, dot.character);

	while (line->end > line->start &&
	       (line->width + dots_width > width || line->end + dots > PASSAGE_LETTERS ||
		passage->letters[line->end - 1].character == ' '))
		line->width -= passage_advance(font, passage->letters[--line->end].character);
	for (int i = 0; i < dots && line->end < PASSAGE_LETTERS; i++)
		passage->letters[line->end++] = dot;
	line->width += dots_width;
}

static void stamp(const struct canvas *canvas, const struct scaled_glyph *found, int x,
		  int baseline)
{
	canvas_stamp(canvas, &found->glyph.bitmap, x + found->glyph.left * found->scale,
		     baseline - found->glyph.top * found->scale, found->scale);
}

void passage_draw(const struct canvas *canvas, const struct font *font,
		  const struct passage *passage, const struct line *line, int x, int baseline)
{
	const struct box *clip = &canvas->clip;

	if (baseline - 2 * line->above >= clip->y + clip->h || baseline + font->height < clip->y)
		return;
	for (int i = line->start; i < line->end && x < clip->x + clip->w + font->height; i++) {
		const struct letter *letter = &passage->letters[i];
		struct scaled_glyph found = fonts_glyph(font, letter->character);
		int advance = found.glyph.advance * found.scale;

		stamp(canvas, &found, x, baseline);
		if (letter->mark) {
			/* A mark fills a cell of its own, or has no width and reaches back. */
			found = fonts_glyph(font, letter->mark);
			stamp(canvas, &found, found.glyph.left < 0 ? x + advance : x, baseline);
		}
		x += advance;
	}
}
