/* Patches that cover the changed bytes cheaply, wherever the controller's pointer is. */
#pragma once

#include "chip/patch.h"

enum { COVER_MAX_PAGES = 40 };

/* In the unit of wire_prices(). */
struct cover_prices {
	int byte;
	int patch; /* beginning one */
	int band;  /* going on to other pages, beyond that */
};

/* Runs within one page each, from the top left. `changed` has an entry for each page. */
void cover_with_runs(const struct columns *changed, int pages, struct cover_prices prices,
		     struct patches *patches);

/* Windows of any height. Those with the same pages come together. */
void cover_with_windows(const struct columns *changed, int pages, struct cover_prices prices,
			struct patches *patches);
