#include "client/cli/image/reel.h"

#include <errno.h>
#include <stdlib.h>

#include "client/cli/image/scale.h"

enum { LONGEST_FRAME_MS = 3600 * 1000 };

static void lengthen(struct reel_frame *frame, int duration_ms)
{
	frame->duration_ms = LESSER(frame->duration_ms + duration_ms, LONGEST_FRAME_MS);
}

static void drop_every_other_frame(struct reel *reel)
{
	for (size_t i = 0; i < reel->count; i++) {
		if (i % 2 == 0) {
			reel->frames[i / 2] = reel->frames[i];
		} else {
			lengthen(&reel->frames[i / 2], reel->frames[i].duration_ms);
			picture_release(&reel->frames[i].picture);
		}
	}
	reel->count /= 2;
	reel->stride *= 2;
}

/* A small picture keeps its size for now: whether it is black and white shows only at the end. */
static int keep(struct reel *reel, const struct picture *frame, int duration_ms,
		struct problem *why)
{
	if (!reel->frames)
		reel->frames = calloc(reel->most_frames, sizeof(*reel->frames));
	if (!reel->frames)
		return problem_no_memory(why);

	reel->width = frame->width;
	reel->height = frame->height;
	if (frame->width > reel->panel_width || frame->height > reel->panel_height)
		scale_fit(&reel->width, &reel->height, reel->panel_width, reel->panel_height);

	struct reel_frame *kept = &reel->frames[reel->count++];
	*kept = (struct reel_frame){ .duration_ms = duration_ms };
	tone_survey(&reel->survey, frame);
	return scale_picture(frame, reel->width, reel->height, false, &kept->picture, why);
}

static int take(void *data, const struct picture *frame, int duration_ms, int loops,
		struct problem *why)
{
	struct reel *reel = data;

	reel->loops = loops;
	if (reel->offered++ % reel->stride != 0) {
		lengthen(&reel->frames[reel->count - 1], duration_ms);
		return 0;
	}
	if (reel->count == reel->most_frames)
		drop_every_other_frame(reel);
	return keep(reel, frame, duration_ms, why);
}

struct picture_sink reel_begin(struct reel *reel, int panel_width, int panel_height,
			       size_t most_frames)
{
	*reel = (struct reel){
		.panel_width = panel_width,
		.panel_height = panel_height,
		/* An even number, so that halving keeps the frames evenly spaced. */
		.most_frames = most_frames / 2 * 2,
		.stride = 1,
	};
	return (struct picture_sink){ reel, 2 * GREATER(panel_width, panel_height), take };
}

static int finish_frame(const struct reel *reel, const struct reel_style *style,
			struct reel_frame *frame, struct problem *why)
{
	enum dither_method method = style->dither;

	if (frame->picture.width != reel->width || frame->picture.height != reel->height) {
		struct picture small = frame->picture;
		int result = scale_picture(&small, reel->width, reel->height,
					   reel->survey.has_greys, &frame->picture, why);

		picture_release(&small);
		if (result < 0)
			return result;
		/* An icon's soft edge has grown wide, and would dither into a fringe. */
		if (method == DITHER_AUTOMATIC && tone_is_dark_icon(&reel->survey))
			method = DITHER_NONE;
	}
	/* Diffusion shimmers when the picture moves, and costs bus time for it. */
	if (method == DITHER_AUTOMATIC)
		method = reel->count > 1 ? DITHER_ORDERED : DITHER_DIFFUSE;
	tone_apply(&reel->survey, style->invert, &frame->picture);
	frame->bits = dither_picture(&frame->picture, method, style->threshold);
	picture_release(&frame->picture);
	return frame->bits ? 0 : problem_no_memory(why);
}

int reel_finish(struct reel *reel, const struct reel_style *style, struct problem *why)
{
	int result = 0;

	if (reel->count == 0)
		return problem_set(why, EINVAL, "the file holds no picture");
	if ((style->enlarge || reel->survey.has_greys) && reel->width < reel->panel_width &&
	    reel->height < reel->panel_height)
		scale_fit(&reel->width, &reel->height, reel->panel_width, reel->panel_height);
	for (size_t i = 0; result == 0 && i < reel->count; i++)
		result = finish_frame(reel, style, &reel->frames[i], why);
	return result;
}

void reel_release(struct reel *reel)
{
	for (size_t i = 0; i < reel->count; i++) {
		picture_release(&reel->frames[i].picture);
		free(reel->frames[i].bits);
	}
	free(reel->frames);
}
