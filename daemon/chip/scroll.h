/* Choosing the start line: a picture that has moved up or down is mostly in the RAM already. */
#pragma once

#include "chip/packer.h"
#include "chip/ram.h"

/* The start line at which the picture looks cheapest to write; `now` unless another is better. */
int scroll_choose(const struct ram *ram, const struct wanted *wanted, const struct tariff *tariff,
		  int now);
