#include "gfx/face.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <ft2build.h>
#include FT_FREETYPE_H

enum {
	MOST_STRIKES = 16,
	SMALLEST_OUTLINE = 6,
	LARGEST_GLYPH = 4 * GLYPHS_MAX_HEIGHT,
	CHARACTER_BITS = 21,
	LATIN_END = 0x180,
	MOST_COPIED_BYTES = 2560 * 1024,
	MOST_CACHED_BYTES = 128 * 1024,
	OPEN_FACE_BYTES = 256 * 1024, /* a guess at what FreeType holds */
};

enum { EFFORT_TO_OPEN = 1000, EFFORT_TO_RESIZE = 100, EFFORT_PER_GLYPH = 25 };

struct face {
	char *path;
	uint32_t loaded_below; /* the characters that it can answer for: 0 if unloaded */
	struct glyphs glyphs;

	FT_Library library;
	FT_Face open; /* NULL once copied */
	FT_StreamRec stream;
	int selected;

	int strike_count; /* 0 for outlines */
	struct strike strikes[MOST_STRIKES];
	int em, ascender, line; /* of outlines, in their own units */
};

struct face *face_create(const char *path)
{
	struct face *face = calloc(1, sizeof *face);

	if (face && !(face->path = strdup(path))) {
		free(face);
		return NULL;
	}
	return face;
}

void face_destroy(struct face *face)
{
	if (!face)
		return;
	face_unload(face);
	free(face->path);
	free(face);
}

/* FreeType would map the file: that counts as our memory, and an upgrade could pull it away. */
static unsigned long read_stream(FT_Stream stream, unsigned long offset, unsigned char *buffer,
				 unsigned long count)
{
	if (count == 0)
		return offset > stream->size;

	ssize_t size = pread((int)stream->descriptor.value, buffer, count, (off_t)offset);
	return size < 0 ? 0 : (unsigned long)size;
}

static void close_file(struct face *face)
{
	if (face->library)
		FT_Done_FreeType(face->library);
	if (face->stream.read)
		close((int)face->stream.descriptor.value);
	face->library = NULL;
	face->open = NULL;
	face->stream = (FT_StreamRec){ 0 };
}

static int open_file(struct face *face)
{
	FT_Open_Args source = { .flags = FT_OPEN_STREAM, .stream = &face->stream };
	int fd = open(face->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct stat status;

	if (fd < 0)
		return -errno;
	face->stream = (FT_StreamRec){ .descriptor.value = fd, .read = read_stream };
	if (fstat(fd, &status) < 0)
		return -errno;
	face->stream.size = (unsigned long)status.st_size;
	face->selected = -1;
	if (FT_Init_FreeType(&face->library))
		return -ENOMEM;
	if (FT_Open_Face(face->library, &source, 0, &face->open) ||
	    FT_Select_Charmap(face->open, FT_ENCODING_UNICODE))
		return -EINVAL;
	return 0;
}

static int read_metrics(struct face *face)
{
	FT_Face open = face->open;

	if (FT_IS_SCALABLE(open)) {
		face->em = open->units_per_EM;
		face->ascender = open->ascender;
		face->line = GREATER(open->ascender - open->descender, GREATER(face->em, 1));
		face->strike_count = 0;
		return 0;
	}

	int count = 0;
	for (int i = 0; i < open->num_fixed_sizes && i < MOST_STRIKES; i++) {
		if (FT_Select_Size(open, i))
			continue;
		int ascent = (int)(open->size->metrics.ascender / 64);
		int height = ascent - (int)(open->size->metrics.descender / 64);
		if (height > 0 && height <= GLYPHS_MAX_HEIGHT)
			face->strikes[count++] = (struct strike){ i, height, ascent };
	}
	if (count == 0)
		return -EINVAL;
	face->strike_count = count;
	return 0;
}

static uint32_t key_of(int strike, uint32_t character)
{
	return (uint32_t)strike << CHARACTER_BITS | character;
}

static int keep_glyph(struct face *face, FT_UInt index, uint32_t key)
{
	FT_GlyphSlot slot = face->open->glyph;
	const FT_Bitmap *made = &slot->bitmap;

	if (FT_Load_Glyph(face->open, index, FT_LOAD_RENDER | FT_LOAD_TARGET_MONO) ||
	    made->pixel_mode != FT_PIXEL_MODE_MONO || made->pitch < 0 ||
	    made->width > LARGEST_GLYPH || made->rows > LARGEST_GLYPH)
		return -ENOENT;

	struct glyph glyph = {
		.bitmap = { (int)made->width, (int)made->rows, made->buffer },
		.left = slot->bitmap_left,
		.top = slot->bitmap_top,
		.advance = (int)GREATER(0, LESSER((slot->advance.x + 32) / 64, LARGEST_GLYPH)),
	};
	return glyphs_add(&face->glyphs, key, &glyph, made->pitch) ? 0 : -ENOMEM;
}

static int copy_glyphs(struct face *face, uint32_t below, int *effort)
{
	FT_UInt index;

	for (FT_ULong character = FT_Get_First_Char(face->open, &index); index && character < below;
	     character = FT_Get_Next_Char(face->open, character, &index), --*effort) {
		if (keep_glyph(face, index, key_of(0, (uint32_t)character)) == -ENOMEM)
			return -ENOMEM;
		if (glyphs_bytes(&face->glyphs) > MOST_COPIED_BYTES)
			return -E2BIG;
	}
	close_file(face);
	return 0;
}

bool face_is_loaded(const struct face *face, uint32_t character)
{
	return character < face->loaded_below;
}

int face_load(struct face *face, uint32_t character, int *effort)
{
	uint32_t below = character < LATIN_END ? LATIN_END : UINT32_MAX;

	face_unload(face);
	*effort -= EFFORT_TO_OPEN;

	int result = open_file(face);
	if (result == 0)
		result = read_metrics(face);
	if (result == 0 && !FT_IS_SCALABLE(face->open) && !FT_IS_SFNT(face->open))
		result = copy_glyphs(face, below, effort);
	if (result < 0)
		face_unload(face);
	else
		face->loaded_below = face->open ? UINT32_MAX : below;
	return result;
}

void face_unload(struct face *face)
{
	close_file(face);
	glyphs_clear(&face->glyphs);
	face->loaded_below = 0;
}

size_t face_bytes(const struct face *face)
{
	if (face->open)
		return OPEN_FACE_BYTES + MOST_CACHED_BYTES;
	return face->loaded_below ? sizeof *face + glyphs_bytes(&face->glyphs) : 0;
}

bool face_is_scalable(const struct face *face)
{
	return face->strike_count == 0;
}

struct strike face_strike(const struct face *face, int height)
{
	if (face_is_scalable(face)) {
		height = GREATER(SMALLEST_OUTLINE, LESSER(height, GLYPHS_MAX_HEIGHT));
		return (struct strike){ height, height,
					(height * face->ascender + face->line / 2) / face->line };
	}

	struct strike best = face->strikes[0];
	for (int i = 1; i < face->strike_count; i++) {
		int other = face->strikes[i].height;
		if (best.height > height ? other < best.height
					 : other > best.height && other <= height)
			best = face->strikes[i];
	}
	return best;
}

static int select_strike(struct face *face, int strike, int *effort)
{
	if (face->selected == strike)
		return 0;
	*effort -= EFFORT_TO_RESIZE;

	FT_Error error = face_is_scalable(face)
				 ? FT_Set_Pixel_Sizes(face->open, 0, strike * face->em / face->line)
				 : FT_Select_Size(face->open, strike);
	face->selected = error ? -1 : strike;
	return error ? -ENOENT : 0;
}

int face_glyph(struct face *face, int height, uint32_t character, struct glyph *glyph, int *effort)
{
	int strike = face_strike(face, height).index;
	uint32_t key = key_of(strike, character);

	if (glyphs_find(&face->glyphs, key, glyph))
		return 0;

	FT_UInt index = face->open ? FT_Get_Char_Index(face->open, character) : 0;
	if (index == 0)
		return -ENOENT;
	if (*effort <= 0)
		return -EAGAIN;
	*effort -= EFFORT_PER_GLYPH + strike / 4;

	if (glyphs_bytes(&face->glyphs) > MOST_CACHED_BYTES)
		glyphs_clear(&face->glyphs);
	if (select_strike(face, strike, effort) < 0 || keep_glyph(face, index, key) < 0)
		return -ENOENT;
	return glyphs_find(&face->glyphs, key, glyph) ? 0 : -ENOENT;
}
