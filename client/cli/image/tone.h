/*
 * Decides what is lit. Transparent is background, and so dark. That would hide a dark icon on
 * transparency, which is therefore shown as a lit silhouette.
 */
#pragma once

#include "client/cli/image/picture.h"

/* Over all the frames, so that an animation does not flicker. Start it as zeros. */
struct tone_survey {
	uint64_t clear, dark, light; /* pixels */
	uint64_t dark_sum;
	int64_t faint_balance; /* of the clear ones: the alpha of the light, less that of the dark
				*/
	int brightest;
	bool has_greys;
};

void tone_survey(struct tone_survey *survey, const struct picture *picture);

bool tone_is_dark_icon(const struct tone_survey *survey);

/* Leaves in each pixel's grey how brightly it should shine. */
void tone_apply(const struct tone_survey *survey, bool invert, struct picture *picture);
