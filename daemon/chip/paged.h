/* What is known of a controller whose RAM is pages of eight rows. */
#pragma once

#include "gfx/frame.h"

struct paged {
	bool ram_is_known;
	struct frame shown;
};
