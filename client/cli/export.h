/* Saves a picture as a PNG file. */
#pragma once

#include "client/cli/command.h"
#include "client/cli/image/codecs.h"

enum { EXPORT_LARGEST_SCALE = 32 };

extern const struct option_spec export_options[];

/* Each pixel becomes a square of `scale` by `scale`. "-" is standard output. */
int export_png(const struct indexed_picture *picture, int scale, const char *path,
	       struct problem *why);
