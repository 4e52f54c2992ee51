#include <stdlib.h>

#include "client/cli/arguments.h"
#include "client/cli/commands/commands.h"
#include "client/cli/export.h"
#include "client/cli/preview.h"

static int save(const struct olectl_picture *picture, const char *path, int scale,
		struct problem *why)
{
	static const struct colour black_and_white[] = { { 0, 0, 0 }, { 255, 255, 255 } };
	uint8_t *pixels = malloc((size_t)picture->width * picture->height);

	if (!pixels)
		return problem_no_memory(why);
	for (int y = 0; y < picture->height; y++) {
		for (int x = 0; x < picture->width; x++)
			pixels[y * picture->width + x] = preview_is_lit(picture, x, y);
	}

	struct indexed_picture indexed = { picture->width, picture->height, pixels, black_and_white,
					   COUNT_OF(black_and_white) };
	int result = export_png(&indexed, scale, path, why);
	free(pixels);
	return result;
}

static int run_screenshot(const struct invocation *call, struct problem *why)
{
	struct olectl_picture *picture;
	int scale = 1;
	int result = arguments_int(call, "scale", 1, EXPORT_LARGEST_SCALE, &scale, why);

	if (result == 0)
		result = olectl_snapshot(call->oled, &picture);
	if (result != 0)
		return result;
	if (call->word_count > 0) {
		result = save(picture, call->words[0], scale, why);
	} else {
		struct preview_grid grid = preview_fit(picture->width, picture->height, false);

		preview_picture(&grid, picture);
	}
	olectl_result_free(picture);
	return result;
}

const struct command screenshot_command = {
	.name = "screenshot",
	.words = "[FILE|-]",
	.summary = "show the picture in the terminal, or save a PNG",
	.details = "    oledctl screenshot --scale 4 panel.png\n",
	.max_words = 1,
	.options = { export_options },
	.run = run_screenshot,
};
