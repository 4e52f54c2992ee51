/* The one thing that matters here in a photo's EXIF data: which way is up. */
#pragma once

#include "client/cli/image/picture.h"

/* From a JPEG's APP1 segment. Returns 1 (upright) to 8, or 0 if the segment does not say. */
int exif_orientation(const uint8_t *segment, size_t size);

/* Replaces the picture with an upright one. */
int exif_turn_upright(struct picture *picture, int orientation, struct problem *why);
