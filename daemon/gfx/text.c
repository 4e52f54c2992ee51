#include "gfx/text.h"

#include "gfx/passage.h"

enum {
	MOST_LINES = 64,
	LEGIBLE_HEIGHT = 8,  /* for text that has to be cut whatever its size */
	BESIDE_UNIFONT = 14, /* the tallest that keeps its lines at 16 rows */
	MARQUEE_LETTERS = 128,
	MARQUEE_HEIGHT = 20, /* above this, too few letters show at once */
	MARQUEE_GAP = 3,     /* in spaces */
};

struct block {
	struct font font;
	struct line lines[MOST_LINES];
	int count;
	int top, height; /* `top` is the first line's rows that are left out */
	bool complete;
};

/* All of the text with no worse a split than that, or else as much as there is room for. */
enum fit {
	FIT_WHOLE_WORDS = SPLIT_BETWEEN_WORDS,
	FIT_AT_DOTS = SPLIT_AFTER_DOT,
	FIT_ANYHOW = SPLIT_ANYWHERE,
	FIT_WHAT_CAN,
};

struct attempt {
	enum fit fit;
	int tallest, smallest;
};

static void trim_to_ink(struct block *block, const struct passage *passage)
{
	if (block->count == 0)
		return;

	const struct line *first = &block->lines[0], *last = &block->lines[block->count - 1];
	block->top = first->above - passage_tighten(&block->font, passage, *first).above;
	block->height -=
		block->top + last->below - passage_tighten(&block->font, passage, *last).below;
}

/* Returns whether all of the text fits. Gives up early, unless it is to fit what it can. */
static bool lay_out(struct block *block, const struct passage *passage, struct box box, bool wrap,
		    enum fit fit)
{
	/* Lines have blank rows, so the ink may yet fit where they do not. */
	int room = box.h + (fit == FIT_WHAT_CAN ? 0 : block->font.height / 2), at = 0;

	block->count = block->top = block->height = 0;
	while (at < passage->count && block->count < MOST_LINES) {
		struct line line = passage_break(&block->font, passage, at, box.w, wrap);
		bool too_tall = block->height + line.above + line.below > room;

		if (fit != FIT_WHAT_CAN &&
		    (too_tall || line.overflows || (int)line.split > (int)fit))
			return false;
		if (too_tall && block->count > 0)
			break;
		block->lines[block->count++] = line;
		block->height += line.above + line.below;
		at = line.next;
	}
	block->complete = at == passage->count && !passage->cut;
	if (fit != FIT_WHAT_CAN && block->complete)
		trim_to_ink(block, passage);
	return block->complete && block->height <= box.h;
}

/* Spares most sizes their layout. No letter that stands in for one is under half a cell wide. */
static bool may_hold(const struct font *font, const struct passage *passage, struct box box)
{
	int lines = (box.h + font->height / 2) / font->height;
	return font->cell == 0 || passage->inked <= lines * (box.w / (font->cell / 2));
}

/* Tries the line heights from `tallest` down to `smallest`. */
static bool fit_largest(struct block *block, const struct text_style *style,
			const struct passage *passage, struct box box, struct attempt attempt)
{
	box.w = LESSER(box.w, FRAME_MAX_SIDE);
	box.h = LESSER(box.h, FRAME_MAX_SIDE);
	block->font = fonts_pick(style->fonts, style->typeface,
				 LESSER(box.h + box.h * 2 / 3, attempt.tallest));

	while (block->font.height >= attempt.smallest) {
		int height = block->font.height;
		if (may_hold(&block->font, passage, box) &&
		    lay_out(block, passage, box, style->wrap, attempt.fit))
			return true;
		block->font =
			fonts_pick(style->fonts, style->typeface, height - GREATER(1, height / 12));
		if (block->font.height >= height)
			break;
	}
	return false;
}

/* Small letters gain nothing beside Unifont's. */
static int height_when_cut(const struct text_style *style, const struct passage *passage,
			   struct box box)
{
	struct font font = fonts_pick(style->fonts, style->typeface, LEGIBLE_HEIGHT);
	struct line line = passage_break(&font, passage, 0, box.w, true);
	int wanted = line.above + line.below > font.height ? BESIDE_UNIFONT : LEGIBLE_HEIGHT;

	/* Outlines need more pixels than a font that was drawn for them. */
	return LESSER(box.h, style->typeface ? GREATER(wanted, LEGIBLE_HEIGHT * 3 / 2) : wanted);
}

static void arrange(struct block *block, const struct text_style *style,
		    const struct passage *passage, struct box box)
{
	/*
	 * An address reads better on two lines than in the very smallest font, and a word that has
	 * to be cut reads better in few pieces than in large ones.
	 */
	const struct attempt attempts[] = {
		{ FIT_WHOLE_WORDS, GLYPHS_MAX_HEIGHT, LEGIBLE_HEIGHT - 1 },
		{ FIT_AT_DOTS, GLYPHS_MAX_HEIGHT, LEGIBLE_HEIGHT - 1 },
		{ FIT_AT_DOTS, LEGIBLE_HEIGHT - 2, 0 },
		{ FIT_ANYHOW, GREATER(box.w / 4, LEGIBLE_HEIGHT), 0 },
	};

	for (size_t i = 0; i < COUNT_OF(attempts) && !style->size; i++)
		if (fit_largest(block, style, passage, box, attempts[i]))
			return;
	block->font = fonts_pick(style->fonts, style->typeface,
				 style->size ? style->size : height_when_cut(style, passage, box));
	lay_out(block, passage, box, style->wrap, FIT_WHAT_CAN);
}

/* What is too large keeps its beginning in view. */
static int start_of(enum align align, int start, int room, int size)
{
	return canvas_within_reach(start + GREATER(0, align_offset(align, room, size)));
}

static void draw_block(const struct canvas *canvas, const struct text_style *style, struct box box,
		       struct passage *passage, const struct block *block)
{
	struct canvas inside = canvas_clipped(canvas, box);
	int y = start_of(style->valign, box.y, box.h, block->height) - block->top;

	for (int i = 0; i < block->count; i++) {
		struct line line = block->lines[i];
		bool ends_early = i == block->count - 1 && !block->complete;

		if (style->ellipsis && (line.overflows || ends_early))
			passage_abridge(&block->font, passage, &line, box.w);
		passage_draw(&inside, &block->font, passage, &line,
			     start_of(style->align, box.x, box.w, line.width), y + line.above);
		y += line.above + line.below;
	}
}

void text_draw(const struct canvas *canvas, const struct text_style *style, struct box box,
	       const char *text)
{
	struct passage passage;
	struct block block;

	arrange(&block, style, passage_read(&passage, text, PASSAGE_LETTERS, false), box);
	draw_block(canvas, style, box, &passage, &block);
}

int text_draw_fitted(struct frame *frame, struct fonts *fonts, struct box box, const char *text)
{
	struct text_style style = {
		.fonts = fonts, .align = ALIGN_CENTER, .valign = ALIGN_CENTER, .wrap = true
	};
	struct canvas canvas = canvas_of(frame);
	struct problem why;
	int result = fonts_find(fonts, NULL, &style.typeface, &why);

	if (result == 0)
		text_draw(&canvas, &style, box, text);
	return result;
}

void text_measure(const struct text_style *style, const char *text, int width, int *w, int *h)
{
	struct passage passage;
	struct block block;

	arrange(&block, style, passage_read(&passage, text, PASSAGE_LETTERS, false),
		(struct box){ .w = width, .h = FRAME_MAX_SIDE });
	*w = 0;
	*h = GREATER(block.height, block.font.height);
	for (int i = 0; i < block.count; i++)
		*w = GREATER(*w, block.lines[i].width);
}

/* Walks on from where it was, so that the length of the text never matters. */
static void move_marquee(struct marquee *marquee, const struct font *font, const char *text,
			 int gap, int step)
{
	marquee->pixels += step;
	for (int letters = 0; letters < PASSAGE_LETTERS; letters++) {
		const char *next = text;
		int width = gap;

		if (text[marquee->offset]) {
			struct letter letter;
			next = unicode_read(text + marquee->offset, &letter);
			uint32_t shown = letter.character == '\n' ? ' ' : letter.character;
			width = shown ? passage_advance(font, shown) : 0;
		}
		if (marquee->pixels < width)
			return;
		marquee->pixels -= width;
		marquee->offset = (size_t)(next - text);
	}
	marquee->pixels = 0;
}

/* Returns the width drawn. */
static int draw_strip(const struct canvas *canvas, const struct font *font, const char *text, int x,
		      int baseline)
{
	struct passage passage;
	struct line line = passage_break(font, passage_read(&passage, text, MARQUEE_LETTERS, true),
					 0, 0, false);

	passage_draw(canvas, font, &passage, &line, x, baseline);
	return passage.cut ? CANVAS_REACH : line.width;
}

bool text_draw_marquee(const struct canvas *canvas, const struct text_style *style, struct box box,
		       const char *text, struct marquee *marquee, int step)
{
	struct text_style one_line = *style;
	int height = LESSER(LESSER(box.h, MARQUEE_HEIGHT), GREATER(box.w / 4, LEGIBLE_HEIGHT));
	struct passage passage;
	struct block block;

	one_line.wrap = one_line.ellipsis = false;
	passage_read(&passage, text, MARQUEE_LETTERS, true);
	if (style->size ||
	    !fit_largest(&block, &one_line, &passage, box,
			 (struct attempt){ FIT_ANYHOW, GLYPHS_MAX_HEIGHT, height })) {
		block.font = fonts_pick(style->fonts, style->typeface,
					style->size ? style->size : height);
		lay_out(&block, &passage, box, false, FIT_WHAT_CAN);
	}
	if (block.count == 0 || (block.complete && !block.lines[0].overflows)) {
		draw_block(canvas, &one_line, box, &passage, &block);
		return false;
	}

	struct canvas inside = canvas_clipped(canvas, box);
	int baseline = start_of(style->valign, box.y, box.h, block.height) + block.lines[0].above;
	int gap = MARQUEE_GAP * passage_advance(&block.font, ' ');

	move_marquee(marquee, &block.font, text, gap, step);
	int x = box.x - marquee->pixels;
	x += draw_strip(&inside, &block.font, text + marquee->offset, x, baseline) + gap;
	if (x < inside.clip.x + inside.clip.w)
		draw_strip(&inside, &block.font, text, x, baseline);
	return true;
}

/* Keeps the last lines of an entry, if it has too many. An empty entry is one empty line. */
static void break_entry(struct block *block, const struct passage *passage, int width, bool wrap)
{
	int at = 0;

	block->count = 0;
	do {
		struct line line = passage_break(&block->font, passage, at, width, wrap);
		block->lines[block->count++ % MOST_LINES] = line;
		at = line.next;
	} while (at < passage->count);
}

/* Goes up from `bottom`, by whole lines, and returns where it got to. Draws if given a canvas. */
static int stack_entries(const struct canvas *canvas, const struct text_style *style,
			 struct box box, const char *const *entries, size_t count, int bottom)
{
	struct block block = { .font = fonts_pick(style->fonts, style->typeface, style->size) };
	struct passage passage;
	int y = bottom;

	while (count > 0) {
		passage_read(&passage, entries[--count], PASSAGE_LETTERS, false);
		break_entry(&block, &passage, box.w, style->wrap);
		for (int i = block.count - 1; i >= GREATER(0, block.count - MOST_LINES); i--) {
			const struct line *line = &block.lines[i % MOST_LINES];
			if (y - line->above - line->below < box.y && y < bottom)
				return y;
			if (canvas)
				passage_draw(canvas, &block.font, &passage, line,
					     start_of(style->align, box.x, box.w, line->width),
					     y - line->below);
			y -= line->above + line->below;
		}
	}
	return y;
}

void text_draw_log(const struct canvas *canvas, const struct text_style *style, struct box box,
		   const char *const *entries, size_t count)
{
	struct canvas inside = canvas_clipped(canvas, box);
	int height = box.y + box.h - stack_entries(NULL, style, box, entries, count, box.y + box.h);

	box.y = start_of(style->valign, box.y, box.h, height);
	stack_entries(&inside, style, box, entries, count, box.y + height);
}
