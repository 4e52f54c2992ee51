#include <stdlib.h>
#include <string.h>

#include "client/cli/arguments.h"
#include "client/cli/commands/commands.h"
#include "client/cli/follow.h"
#include "client/cli/image/pnm.h"
#include "client/cli/showing.h"

enum { LARGEST_FRAME = 32 << 20, FASTEST_FPS = 240 };
#define INTERVAL (SECOND / FASTEST_FPS)

struct stream {
	struct showing showing;
	/* Kept as it came: most frames of a fast producer are never decoded. */
	uint8_t *frame;
	size_t frame_size;
	unsigned long frames_read;
};

static int feed(void *data, const char *bytes, size_t size, bool at_end, size_t *used,
		struct problem *why)
{
	struct stream *stream = data;
	int result = pnm_read((const uint8_t *)bytes, size, at_end, used, NULL, why);

	if (result < 0)
		return problem_prefix(why, result, "standard input, frame %lu",
				      stream->frames_read + 1);
	if (result == 0 && at_end && stream->frames_read == 0)
		return problem_set(why, EINVAL, "standard input held no frame");
	if (result == 0)
		return 0;

	uint8_t *frame = realloc(stream->frame, *used);
	if (!frame)
		return problem_no_memory(why);
	stream->frame = memcpy(frame, bytes, *used);
	stream->frame_size = *used;
	stream->frames_read++;
	return 1;
}

static int show(void *data, struct problem *why)
{
	const struct stream *stream = data;

	return showing_draw(&stream->showing, pnm_decode, stream->frame, stream->frame_size,
			    "standard input", why);
}

static int run_stream(const struct invocation *call, struct problem *why)
{
	struct stream stream = { 0 };
	int fps = 0;
	int result = showing_read(call, &stream.showing, why);

	if (result == 0)
		result = arguments_int(call, "fps", 1, FASTEST_FPS, &fps, why);
	if (result < 0)
		return result;
	if (stream.showing.style.dither == DITHER_AUTOMATIC)
		stream.showing.style.dither = DITHER_ORDERED;

	struct follower follower = {
		.data = &stream,
		.most_bytes = LARGEST_FRAME,
		.interval = fps > 0 ? SECOND / fps : INTERVAL,
		.paced = fps > 0,
		.feed = feed,
		.show = show,
	};
	result = follow_input(call, &follower, why);
	free(stream.frame);
	return result;
}

static const struct option_spec stream_options[] = {
	{ "fps", "RATE", "play every frame, at this many a second" },
	{ 0 },
};

const struct command stream_command = {
	.name = "stream",
	.summary = "follow PBM, PGM or PPM frames on standard input",
	.details = "Frames show as they come; those that the panel has no time for are dropped.\n"
		   "    ffmpeg -re -i film.mp4 -vf scale=128:-1 -f image2pipe -c:v pgm - |\n"
		   "        oledctl stream\n",
	.options = { stream_options, showing_options, drawing_options },
	.run = run_stream,
};
