/* Breaks text into lines, measures them and draws them. */
#pragma once

#include "gfx/fonts.h"
#include "gfx/unicode.h"

/* More than the largest panel shows in the smallest font. The rest of a text is cut. */
enum { PASSAGE_LETTERS = 1024, PASSAGE_BYTES = 4096 };

struct passage {
	int count, inked; /* with and without spaces and breaks */
	bool cut;
	struct letter letters[PASSAGE_LETTERS];
};

/* How a line ends, from best to worst. After a dot suits addresses and file names. */
enum split { SPLIT_BETWEEN_WORDS, SPLIT_AFTER_DOT, SPLIT_ANYWHERE };

struct line {
	int start, end; /* its letters */
	int next;       /* where the next line starts */
	int width;
	int above, below; /* the baseline: the rows that it needs */
	enum split split;
	bool overflows;
};

/* Reads up to `most` letters. With `one_line`, breaks become spaces. */
struct passage *passage_read(struct passage *passage, const char *text, int most, bool one_line);

int passage_advance(const struct font *font, uint32_t character);

/* Without `wrap` the line is whole, and may overflow. */
struct line passage_break(const struct font *font, const struct passage *passage, int start,
			  int width, bool wrap);

/* Narrows `above` and `below` to the ink, but to no less than a capital letter's. */
struct line passage_tighten(const struct font *font, const struct passage *passage,
			    struct line line);

/* Makes the line end with an ellipsis within `width`. Overwrites letters of the passage. */
void passage_abridge(const struct font *font, struct passage *passage, struct line *line,
		     int width);

void passage_draw(const struct canvas *canvas, const struct font *font,
		  const struct passage *passage, const struct line *line, int x, int baseline);
