#include "gfx/fonts.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "gfx/face.h"
#include "gfx/fontfiles.h"

#define USUAL_FOLDERS "/usr/share/fonts/X11/misc:/usr/local/share/fonts:/usr/share/fonts"

enum {
	MOST_NAMED_BYTES = 3584 * 1024,         /* Unifont and four outline fonts */
	MOST_BYTES_WHILE_LOADING = 2176 * 1024, /* Unifont and one */
	EFFORT_PER_FRAME = 30000,
	FALLBACK_HEIGHT = 16,
};

enum { F4X6, F5X7, F5X8, F6X10, F6X13, F7X14, F9X15, F10X20, FIXED_COUNT };

/* The metrics are here so that finding the size that fits opens only that one file. */
static const struct {
	const char *name;
	int width, height, ascent;
} fixed_fonts[FIXED_COUNT] = {
	{ "4x6", 4, 6, 5 },    { "5x7", 5, 7, 6 },      { "5x8", 5, 8, 7 },
	{ "6x10", 6, 10, 8 },  { "6x13", 6, 13, 11 },   { "7x14", 7, 14, 12 },
	{ "9x15", 9, 15, 12 }, { "10x20", 10, 20, 16 },
};

struct typeface {
	struct typeface *next;
	struct face *face;
	uint64_t last_used;
	bool resident; /* a size of the default font: never unloaded */
	bool broken;
	char name[];
};

struct fonts {
	struct typeface *known;
	struct typeface *fixed[FIXED_COUNT], *fallback; /* NULL where not installed */
	bool has_fixed;
	time_t sought_fallback;
	uint64_t uses;
	int effort;
	bool ran_short;
	char folders[];
};

struct fonts *fonts_create(void)
{
	const char *folders = getenv("OLEDD_FONT_PATH");
	if (!folders)
		folders = USUAL_FOLDERS;

	struct fonts *fonts = calloc(1, sizeof *fonts + strlen(folders) + 1);
	if (fonts) {
		memcpy(fonts->folders, folders, strlen(folders) + 1);
		fonts_begin_frame(fonts);
	}
	return fonts;
}

void fonts_destroy(struct fonts *fonts)
{
	while (fonts && fonts->known) {
		struct typeface *typeface = fonts->known;
		fonts->known = typeface->next;
		face_destroy(typeface->face);
		free(typeface);
	}
	free(fonts);
}

void fonts_begin_frame(struct fonts *fonts)
{
	fonts->effort = EFFORT_PER_FRAME;
	fonts->ran_short = false;
}

bool fonts_ran_short(const struct fonts *fonts)
{
	return fonts->ran_short;
}

static struct typeface *look_up(struct fonts *fonts, const char *name, struct font_search *search)
{
	struct typeface *typeface;

	for (typeface = fonts->known; typeface; typeface = typeface->next)
		if (fontfiles_same_name(typeface->name, name))
			return typeface;
	if (!fontfiles_find(fonts->folders, name, search))
		return NULL;

	typeface = calloc(1, sizeof *typeface + strlen(name) + 1);
	if (!typeface || !(typeface->face = face_create(search->path))) {
		free(typeface);
		return NULL;
	}
	memcpy(typeface->name, name, strlen(name) + 1);
	typeface->next = fonts->known;
	return fonts->known = typeface;
}

/* Unloads those that have gone unused for longest. */
static void keep_within(struct fonts *fonts, size_t budget)
{
	for (;;) {
		struct typeface *oldest = NULL;
		size_t total = 0;

		for (struct typeface *each = fonts->known; each; each = each->next) {
			if (each->resident || face_bytes(each->face) == 0)
				continue;
			total += face_bytes(each->face);
			if (!oldest || each->last_used < oldest->last_used)
				oldest = each;
		}
		if (!oldest || total <= budget)
			return;
		face_unload(oldest->face);
	}
}

static int load(struct fonts *fonts, struct typeface *typeface, uint32_t character, int *effort)
{
	typeface->last_used = ++fonts->uses;
	if (face_is_loaded(typeface->face, character))
		return 0;
	if (!typeface->resident)
		keep_within(fonts, MOST_BYTES_WHILE_LOADING);

	int result = face_load(typeface->face, character, effort);
	typeface->broken = result == -EINVAL || result == -E2BIG || result == -ENOENT;
	keep_within(fonts, MOST_NAMED_BYTES);
	return result;
}

static bool find_fixed(struct fonts *fonts)
{
	struct font_search search;

	if (fonts->has_fixed)
		return true;
	for (int i = 0; i < FIXED_COUNT; i++) {
		fonts->fixed[i] = look_up(fonts, fixed_fonts[i].name, &search);
		if (fonts->fixed[i])
			fonts->has_fixed = fonts->fixed[i]->resident = true;
	}
	return fonts->has_fixed;
}

int fonts_find(struct fonts *fonts, const char *name, struct typeface **typeface,
	       struct problem *why)
{
	struct font_search search;
	int effort = 0;

	*typeface = NULL;
	if (!name || fontfiles_same_name(name, "fixed"))
		return find_fixed(fonts) ? 0
					 : problem_set(why, ENOPKG,
						       "the default font, misc-fixed, is missing; "
						       "install the package xfonts-base");
	if (strchr(name, '/'))
		return problem_set(why, EINVAL,
				   "give a font's name, such as DejaVuSans, not a path");

	struct typeface *found = look_up(fonts, name, &search);
	if (!found && search.nearest[0])
		return problem_set(why, ENOPKG, "no font is called \"%s\"; did you mean \"%s\"?",
				   name, search.nearest);
	if (!found)
		return problem_set(why, ENOPKG,
				   "no font is called \"%s\"; install it under /usr/share/fonts, "
				   "and give its file's name without the extension",
				   name);

	int result = load(fonts, found, ' ', &effort);
	if (result < 0)
		return problem_set(why, ENOPKG,
				   "the font \"%s\" cannot be used (%s); choose another", name,
				   result == -EINVAL  ? "it is not a Unicode font"
				   : result == -E2BIG ? "it is too large"
						      : strerror(-result));
	*typeface = found;
	return 0;
}

/* The three that keep their shape when enlarged fill the gaps above 20 pixels. */
static int most_scale(int fixed)
{
	return fixed == F10X20 ? GLYPHS_MAX_HEIGHT : fixed == F9X15 ? 3 : fixed == F6X13 ? 2 : 1;
}

static struct font pick_fixed(struct fonts *fonts, int height)
{
	struct font best = { .fonts = fonts };

	for (int i = 0; i < FIXED_COUNT; i++) {
		int scale = GREATER(1, LESSER(height / fixed_fonts[i].height, most_scale(i)));
		int line = fixed_fonts[i].height * scale;

		if (fonts->fixed[i] && (!best.typeface || (line <= height && line >= best.height)))
			best = (struct font){ .fonts = fonts,
					      .typeface = fonts->fixed[i],
					      .strike = fixed_fonts[i].height,
					      .scale = scale,
					      .height = line,
					      .ascent = fixed_fonts[i].ascent * scale,
					      .cell = fixed_fonts[i].width * scale };
	}
	return best;
}

struct font fonts_pick(struct fonts *fonts, struct typeface *typeface, int height)
{
	height = LESSER(height, GLYPHS_MAX_HEIGHT);
	if (!typeface) {
		if (!find_fixed(fonts))
			return (struct font){
				.fonts = fonts, .scale = 1, .height = 8, .ascent = 7
			};
		return pick_fixed(fonts, height);
	}

	struct strike strike = face_strike(typeface->face, height);
	int scale = GREATER(1, height / strike.height);
	return (struct font){ .fonts = fonts,
			      .typeface = typeface,
			      .strike = strike.height,
			      .scale = scale,
			      .height = strike.height * scale,
			      .ascent = strike.ascent * scale };
}

/* Opening the default font or Unifont is never put off: they are what stands in for the rest. */
static int glyph_of(struct fonts *fonts, struct typeface *typeface, int strike, uint32_t character,
		    struct glyph *glyph)
{
	if (!typeface || typeface->broken)
		return -ENOENT;

	int free_effort = 0, result = -EAGAIN;
	bool standing = typeface->resident || (typeface == fonts->fallback && !typeface->last_used);
	if (standing || fonts->effort > 0 || face_is_loaded(typeface->face, character))
		result = load(fonts, typeface, character, standing ? &free_effort : &fonts->effort);
	if (result == 0)
		result = face_glyph(typeface->face, strike, character, glyph, &fonts->effort);
	fonts->ran_short |= result < 0 && result != -ENOENT && !typeface->broken;
	return result;
}

bool fonts_has_own_glyph(const struct font *font, uint32_t character)
{
	struct glyph glyph;
	return glyph_of(font->fonts, font->typeface, font->strike, character, &glyph) == 0;
}

static bool borrow(const struct font *font, uint32_t character, struct scaled_glyph *out)
{
	struct fonts *fonts = font->fonts;

	/* Unifont ends here, so an emoji need not load it. */
	if (character > 0xffff)
		return false;
	/* It may be installed while we run. */
	if (!fonts->fallback && fonts->sought_fallback != time(NULL)) {
		struct font_search search;
		fonts->sought_fallback = time(NULL);
		fonts->fallback = look_up(fonts, "unifont", &search);
	}
	*out = (struct scaled_glyph){ .scale = GREATER(1, (font->height + font->height / 8) /
								  FALLBACK_HEIGHT),
				      .borrowed = true };
	return glyph_of(fonts, fonts->fallback, FALLBACK_HEIGHT, character, &out->glyph) == 0;
}

static struct scaled_glyph box_for(const struct font *font)
{
	static const uint8_t small[] = { 0xe0, 0xa0, 0xa0, 0xa0, 0xe0 };
	static const uint8_t large[] = { 0xf8, 0x88, 0x88, 0x88, 0x88, 0x88, 0xf8 };

	if (font->height < 10)
		return (struct scaled_glyph){ .glyph = { { 3, 5, small }, 0, 5, 4 }, .scale = 1 };
	return (struct scaled_glyph){ .glyph = { { 5, 7, large }, 0, 7, 6 },
				      .scale = font->height / 10 };
}

struct scaled_glyph fonts_glyph(const struct font *font, uint32_t character)
{
	struct scaled_glyph out = { .scale = font->scale };
	int result = glyph_of(font->fonts, font->typeface, font->strike, character, &out.glyph);

	if (result == 0 || (result == -ENOENT && borrow(font, character, &out)))
		return out;
	return box_for(font);
}
