#include "client/cli/image/picture.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

int picture_check_size(uint32_t width, uint32_t height, struct problem *why)
{
	if (width == 0 || height == 0)
		return problem_set(why, EINVAL,
				   "the picture is %" PRIu32 "x%" PRIu32 ", so it has no pixels",
				   width, height);
	if (width > PICTURE_LARGEST_SIDE || height > PICTURE_LARGEST_SIDE ||
	    width * height > PICTURE_MOST_PIXELS)
		return problem_set(why, E2BIG,
				   "the picture is too large at %" PRIu32 "x%" PRIu32
				   " (the limit is %d megapixels, and %d a side): scale it down",
				   width, height, PICTURE_MOST_PIXELS >> 20, PICTURE_LARGEST_SIDE);
	return 0;
}

int picture_create(struct picture *picture, uint32_t width, uint32_t height, struct problem *why)
{
	int result = picture_check_size(width, height, why);

	*picture = (struct picture){ 0 };
	if (result < 0)
		return result;
	*picture = (struct picture){ (int)width, (int)height,
				     calloc((size_t)width * height, sizeof(struct pixel)) };
	return picture->pixels ? 0 : problem_no_memory(why);
}

void picture_release(struct picture *picture)
{
	free(picture->pixels);
	picture->pixels = NULL;
}

int picture_truncated(struct problem *why)
{
	return problem_set(why, EINVAL, "the picture is truncated: copy or download it again");
}
