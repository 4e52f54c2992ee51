#include "client/cli/image/tone.h"

enum { HALF = 128, VERY_DARK = 64 };

static bool is_pure(uint8_t level)
{
	return level == 0 || level == 255;
}

void tone_survey(struct tone_survey *survey, const struct picture *picture)
{
	const struct pixel *end = picture_row(picture, picture->height);

	for (const struct pixel *pixel = picture->pixels; pixel < end; pixel++) {
		if (!is_pure(pixel->alpha) || (pixel->alpha > 0 && !is_pure(pixel->grey)))
			survey->has_greys = true;
		if (pixel->alpha < HALF) {
			survey->clear++;
			survey->faint_balance += pixel->grey >= HALF ? pixel->alpha : -pixel->alpha;
			continue;
		}
		survey->brightest = GREATER(survey->brightest, pixel->grey);
		if (pixel->grey >= HALF) {
			survey->light++;
		} else {
			survey->dark++;
			survey->dark_sum += pixel->grey;
		}
	}
}

/* A dark photo with rounded corners has little transparency, and is not one. */
bool tone_is_dark_icon(const struct tone_survey *survey)
{
	if (survey->clear == 0 || survey->dark == 0)
		return false;
	if (survey->brightest < VERY_DARK)
		return true;
	/* In pure black and white, what is white was drawn to be seen. */
	return survey->has_greys && survey->light < survey->dark / 32 &&
	       survey->clear > survey->dark / 8;
}

/* Such as the "disabled" form of an icon, in which nothing is even half opaque. */
static bool is_faint_and_dark(const struct tone_survey *survey)
{
	return survey->dark + survey->light == 0 && survey->faint_balance < 0;
}

void tone_apply(const struct tone_survey *survey, bool invert, struct picture *picture)
{
	bool silhouette = tone_is_dark_icon(survey) || is_faint_and_dark(survey);
	int ink = silhouette && survey->dark > 0 ? (int)(survey->dark_sum / survey->dark) : 0;
	const struct pixel *end = picture_row(picture, picture->height);

	for (struct pixel *pixel = picture->pixels; pixel < end; pixel++) {
		int level = pixel->grey;

		if (silhouette || invert)
			level = LESSER(255, (255 - level) * 255 / (255 - ink));
		*pixel = (struct pixel){ (uint8_t)((level * pixel->alpha + 127) / 255), 255 };
	}
}
