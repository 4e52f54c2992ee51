#include "client/cli/export.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/cli/files.h"
#include "client/cli/loader.h"

const struct option_spec export_options[] = {
	{ "scale", "1-32", "enlarge the PNG this many times" },
	{ 0 },
};

static uint8_t *enlarge(const struct indexed_picture *picture, int scale)
{
	uint8_t *pixels = malloc((size_t)picture->width * scale * picture->height * scale);
	uint8_t *next = pixels;

	for (int y = 0; pixels && y < picture->height * scale; y++) {
		for (int x = 0; x < picture->width * scale; x++)
			*next++ = picture->pixels[y / scale * picture->width + x / scale];
	}
	return pixels;
}

static int encode(const struct indexed_picture *picture, int scale, void **bytes, size_t *size,
		  struct problem *why)
{
	const struct codecs *codecs;
	struct indexed_picture large = *picture;

	large.width *= scale;
	large.height *= scale;

	int result = picture_check_size((uint32_t)large.width, (uint32_t)large.height, why);
	if (result == 0)
		result = loader_open_codecs(&codecs, why);
	if (result != 0)
		return result;

	uint8_t *pixels = enlarge(picture, scale);
	if (!pixels)
		return problem_no_memory(why);
	large.pixels = pixels;
	result = codecs->encode_png(&large, bytes, size, why);
	free(pixels);
	return result;
}

static bool names_another_format(const char *path)
{
	static const char *const endings[] = { ".bmp", ".gif", ".jpeg", ".jpg", ".pbm",
					       ".pgm", ".ppm", ".svg",  ".txt", ".webp" };
	const char *ending = strrchr(path, '.');

	for (size_t i = 0; ending && i < COUNT_OF(endings); i++) {
		if (strcasecmp(ending, endings[i]) == 0)
			return true;
	}
	return false;
}

int export_png(const struct indexed_picture *picture, int scale, const char *path,
	       struct problem *why)
{
	void *bytes = NULL;
	size_t size = 0;

	if (strcmp(path, "-") == 0 && isatty(STDOUT_FILENO))
		return problem_set(why, USAGE,
				   "a PNG would garble the terminal: name a file, or redirect it");
	if (names_another_format(path))
		return problem_set(why, USAGE, "%s would hold a PNG: end its name with .png", path);

	int result = encode(picture, scale, &bytes, &size, why);
	if (result == 0)
		result = files_write(path, bytes, size, why);
	free(bytes);
	return result;
}
