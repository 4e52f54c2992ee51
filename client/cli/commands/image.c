#include <stdlib.h>

#include "client/cli/commands/commands.h"
#include "client/cli/files.h"
#include "client/cli/image/pnm.h"
#include "client/cli/loader.h"
#include "client/cli/showing.h"

enum { LARGEST_FILE = 128 << 20 };

static int decode_any(const uint8_t *bytes, size_t size, const struct picture_sink *sink,
		      struct problem *why)
{
	const struct codecs *codecs;

	if (pnm_recognise(bytes, size))
		return pnm_decode(bytes, size, sink, why);

	int result = loader_open_codecs(&codecs, why);
	return result < 0 ? result : codecs->decode(bytes, size, sink, why);
}

static int run_image(const struct invocation *call, struct problem *why)
{
	const char *path = call->words[0];
	struct showing showing;
	char *bytes = NULL;
	size_t size = 0;
	int result = showing_read(call, &showing, why);

	if (result == 0)
		result = files_read(path, LARGEST_FILE, &bytes, &size, why);
	if (result < 0)
		return result;
	result = showing_draw(&showing, decode_any, (const uint8_t *)bytes, size, files_name(path),
			      why);
	free(bytes);
	return drawing_advise(call, drawing_screen_name(&showing.drawing), result);
}

const struct command image_command = {
	.name = "image",
	.words = "FILE|-",
	.summary = "show a PNG, JPEG, GIF, PBM, PGM or PPM",
	.details =
		"It is scaled to fit and dithered. One that fits and is black and white is shown\n"
		"pixel for pixel. An animated GIF plays on after oledctl has gone.\n"
		"    oledctl image logo.png\n",
	.min_words = 1,
	.max_words = 1,
	.options = { showing_options, drawing_options },
	.run = run_image,
};
