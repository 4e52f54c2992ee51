#include "client/cli/showing.h"

#include "client/cli/arguments.h"
#include "client/cli/output.h"
#include "proto/quota.h"

enum {
	/* Of a request's bytes. The rest is for the other screens of the same user. */
	ANIMATION_BYTES = LIMIT_REQUEST_BYTES / 4 * 3,
	FRAME_OVERHEAD = sizeof("{\"data\":\"==\",\"duration_ms\":3600000},"),
	MOST_FRAMES = 1024,
};

const struct option_spec showing_options[] = {
	{ "dither", "METHOD", "diffuse (for stills), ordered (for motion) or none" },
	{ "threshold", "1-255", "no dithering: light what is at least this bright" },
	{ "invert", NULL, "light the dark parts" },
	{ "enlarge", NULL, "scale up a small black and white picture too" },
	{ 0 },
};

int showing_read(const struct invocation *call, struct showing *showing, struct problem *why)
{
	static const char *const methods[] = { "diffuse", "ordered", "none", NULL };
	int dither = arguments_option(call, "threshold") ? DITHER_NONE : DITHER_AUTOMATIC;

	*showing = (struct showing){
		.call = call,
		.style = {
			.threshold = DITHER_MIDDLE,
			.invert = arguments_option(call, "invert") != NULL,
			.enlarge = arguments_option(call, "enlarge") != NULL,
		},
	};

	int result = drawing_read(call, &showing->drawing, why);
	if (result == 0)
		result = arguments_choice(call, "dither", methods, &dither, why);
	if (result == 0)
		result = arguments_int(call, "threshold", 1, 255, &showing->style.threshold, why);
	if (result == 0 && arguments_option(call, "threshold") && dither != DITHER_NONE)
		result = problem_set(why, USAGE,
				     "--threshold means no dithering: leave out --dither");
	showing->style.dither = (enum dither_method)dither;
	return result;
}

static size_t frames_that_fit(int width, int height)
{
	size_t encoded = dither_size(width, height) * 4 / 3 + FRAME_OVERHEAD;

	return GREATER(2, LESSER(ANIMATION_BYTES / encoded, MOST_FRAMES));
}

static struct olectl_item *add_reel(struct olectl_item *root, const struct reel *reel)
{
	if (reel->count == 1)
		return olectl_add_bitmap(root, reel->width, reel->height, reel->frames[0].bits);

	struct olectl_item *item = olectl_add_animation(root, reel->width, reel->height);
	for (size_t i = 0; i < reel->count; i++)
		olectl_item_add_frame(item, reel->frames[i].bits,
				      dither_size(reel->width, reel->height),
				      reel->frames[i].duration_ms);
	olectl_item_set_loops(item, reel->loops);
	return item;
}

static int draw_reel(const struct showing *showing, const struct reel *reel)
{
	struct olectl_screen *screen = drawing_begin(&showing->drawing);
	struct olectl_item *item = add_reel(olectl_screen_root(screen), reel);

	olectl_item_set_id(item, "image");
	olectl_item_set_position(item, (reel->panel_width - reel->width) / 2,
				 (reel->panel_height - reel->height) / 2);
	return drawing_finish(showing->call, screen);
}

int showing_draw(const struct showing *showing, picture_decoder *decode, const uint8_t *bytes,
		 size_t size, const char *name, struct problem *why)
{
	struct reel reel;
	int width, height;
	int result = drawing_panel_size(showing->call, &width, &height);

	if (result < 0)
		return result;

	struct picture_sink sink = reel_begin(&reel, width, height, frames_that_fit(width, height));
	result = decode(bytes, size, &sink, why);
	if (result == 0)
		result = reel_finish(&reel, &showing->style, why);
	if (result < 0) {
		reel_release(&reel);
		return problem_prefix(why, result, "%s", name);
	}
	if (reel.stride > 1)
		output_notice(
			"%s: too long for one screen: showing %zu of its %zu frames, at the same speed",
			name, reel.count, reel.offered);
	result = draw_reel(showing, &reel);
	reel_release(&reel);
	return result;
}
