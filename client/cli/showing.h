/* From a picture's file to the panel, for image and stream. */
#pragma once

#include "client/cli/drawing.h"
#include "client/cli/image/reel.h"

extern const struct option_spec showing_options[];

struct showing {
	const struct invocation *call;
	struct drawing drawing;
	struct reel_style style;
};

int showing_read(const struct invocation *call, struct showing *showing, struct problem *why);

/* Fails as a command's run() does. `name` is for messages. */
int showing_draw(const struct showing *showing, picture_decoder *decode, const uint8_t *bytes,
		 size_t size, const char *name, struct problem *why);
