/* A decoded picture, and how a decoder hands it over. */
#pragma once

#include "proto/problem.h"

enum { PICTURE_LARGEST_SIDE = 32767, PICTURE_MOST_PIXELS = 64 << 20 };

struct pixel {
	uint8_t grey, alpha;
};

struct picture {
	int width, height;
	struct pixel *pixels; /* rows from the top */
};

/* The frames of one file all have the same size. */
struct picture_sink {
	void *data;
	int side; /* a decoder may shrink the picture as long as its sides stay above this */
	/* `loops` is how often an animation plays, as far as is known yet; 0 is for ever. */
	int (*take)(void *data, const struct picture *frame, int duration_ms, int loops,
		    struct problem *why);
};

typedef int picture_decoder(const uint8_t *bytes, size_t size, const struct picture_sink *sink,
			    struct problem *why);

/* Refuses an empty or absurd size. */
int picture_check_size(uint32_t width, uint32_t height, struct problem *why);

/* Checks the size first. It starts transparent. */
int picture_create(struct picture *picture, uint32_t width, uint32_t height, struct problem *why);
void picture_release(struct picture *picture);

/* Returns -EINVAL. */
int picture_truncated(struct problem *why);

static inline struct pixel *picture_row(const struct picture *picture, int y)
{
	return picture->pixels + (size_t)y * picture->width;
}

/* By the weights of ITU-R BT.601, as JPEG does. */
static inline uint8_t picture_grey(unsigned red, unsigned green, unsigned blue)
{
	return (uint8_t)((299 * red + 587 * green + 114 * blue + 500) / 1000);
}
