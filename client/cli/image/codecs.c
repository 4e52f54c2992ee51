#include "client/cli/image/codecs.h"

#include <errno.h>
#include <string.h>

static int decode(const uint8_t *bytes, size_t size, const struct picture_sink *sink,
		  struct problem *why)
{
	static const struct {
		const char *signature;
		picture_decoder *decode;
	} formats[] = {
		{ "\x89PNG", codecs_decode_png },
		{ "\xff\xd8\xff", codecs_decode_jpeg },
		{ "GIF8", codecs_decode_gif },
	};

	if (size == 0)
		return problem_set(why, EINVAL, "the file is empty");
	for (size_t i = 0; i < COUNT_OF(formats); i++) {
		size_t length = strlen(formats[i].signature);

		if (size >= length && memcmp(bytes, formats[i].signature, length) == 0)
			return formats[i].decode(bytes, size, sink, why);
	}
	return problem_set(why, EINVAL,
			   "not a PNG, JPEG, GIF, PBM, PGM or PPM picture: convert it to one");
}

const struct codecs codecs_table = { decode, codecs_encode_png };
