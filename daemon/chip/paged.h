/* What is known of a controller whose RAM is pages of eight rows. */
#pragma once

#include "chip/cursor.h"
#include "chip/ram.h"

struct paged {
	struct ram ram;
	struct cursor cursor;
	int start_line; /* in the controller's register; -1 if not known */

	/* Where the cursor would be in the other addressing mode, and what that would have saved.
	 */
	struct cursor rival;
	int regret;
};
