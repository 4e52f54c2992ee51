/* The screen savers that are drawn in software. Each takes its first step at once. */
#pragma once

#include "care/care.h"
#include "care/daytime.h"
#include "care/ink.h"

struct saver {
	enum care_saver kind;
	struct fonts *fonts;
	nsec_t started;
	struct margins room; /* what every picture since then has left dark */
	struct daytime daytime;
};

void saver_start(struct saver *saver, enum care_saver kind, struct fonts *fonts, nsec_t now);

/* Turns the picture into the saver's. Returns when that next changes, or NEVER. */
nsec_t saver_apply(struct saver *saver, nsec_t now, struct timespec wall, struct frame *picture);
