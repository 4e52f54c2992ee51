/* What is known of an LD7032. Its RAM is rows of bytes, as a frame is. */
#pragma once

#include "chip/patch.h"

enum { LD7032_ROWS = 40, LD7032_ROW_BYTES = 16 };

struct ld7032 {
	bool ram_is_known;
	uint8_t ram[LD7032_ROWS][LD7032_ROW_BYTES]; /* as it would be if the chip were not turned */
	struct patch box;                           /* likewise: the last that was filled */
};
