#pragma once

#include "client/cli/image/picture.h"

/* Changes the size to the largest of the same shape that fits the box. */
void scale_fit(int *width, int *height, int box_width, int box_height);

/*
 * Each pixel of the new picture is the average of the area that it covers. With `smooth`, an
 * enlarged one blends its old pixels, and shows no blocks.
 */
int scale_picture(const struct picture *from, int width, int height, bool smooth,
		  struct picture *to, struct problem *why);
