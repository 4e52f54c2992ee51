#include "chip/scroll.h"

#include <limits.h>

/* About the longest gap that a route bridges on I2C. */
enum { SMEAR = 6 };

struct search {
	const struct ram *ram;
	const struct wanted *wanted;
	int page_bytes; /* what going to another page is worth, beyond a smear */
};

/* Counts each changed column and the SMEAR after it, so a gap counts in full only if short. */
static int smeared_count(uint64_t columns)
{
	columns |= columns >> 1;
	columns |= columns >> 2;
	columns |= columns >> (SMEAR - 3);
	return __builtin_popcountll(columns);
}

/* Roughly the bytes to send. Gives up at `limit`, which makes most start lines quick to reject. */
static int estimate(const struct search *search, int start_line, int limit)
{
	const struct wanted *wanted = search->wanted;
	int total = 0;

	for (int page = 0; page < wanted->ram_height / 8 && total < limit; page++) {
		int bytes = 0;

		for (int strip = 0; strip < wanted->strips; strip++) {
			uint64_t columns =
				ram_differences(search->ram, wanted, start_line, strip, page);
			bytes += columns ? smeared_count(columns) : 0;
		}
		total += bytes > 0 ? bytes + search->page_bytes : 0;
	}
	return total;
}

int scroll_choose(const struct ram *ram, const struct wanted *wanted, const struct tariff *tariff,
		  int now)
{
	int page_bytes = GREATER(0, tariff->jump[3] / tariff->byte - SMEAR + 1);
	/* The command joins others, so it costs less than a jump of its own. */
	int move_bytes = tariff->jump[1] / tariff->byte / 2;
	struct search search = { ram, wanted, page_bytes };
	int best_bytes = estimate(&search, now, INT_MAX);
	int best = now;

	for (int distance = 1; distance < wanted->ram_height; distance++) {
		int line = (now + distance) % wanted->ram_height;
		int bytes = move_bytes + estimate(&search, line, best_bytes - move_bytes);

		if (bytes < best_bytes) {
			best_bytes = bytes;
			best = line;
		}
	}
	return best;
}
