/* Collects the frames of a file, and turns them into bitmaps that fit the panel. */
#pragma once

#include "client/cli/image/dither.h"
#include "client/cli/image/tone.h"

struct reel_style {
	enum dither_method dither;
	int threshold;
	bool invert, enlarge;
};

struct reel_frame {
	struct picture picture; /* until reel_finish() */
	uint8_t *bits;          /* after it */
	int duration_ms;
};

struct reel {
	int panel_width, panel_height;
	int width, height; /* of the frames */
	struct reel_frame *frames;
	size_t count, most_frames;
	/* Of the frames offered, one in `stride` is kept, and lasts for those that were not. */
	size_t offered, stride;
	int loops;
	struct tone_survey survey;
};

/* Gives the sink for a decoder. `most_frames` is at least 2. */
struct picture_sink reel_begin(struct reel *reel, int panel_width, int panel_height,
			       size_t most_frames);

int reel_finish(struct reel *reel, const struct reel_style *style, struct problem *why);
void reel_release(struct reel *reel);
