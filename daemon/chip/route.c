#include "chip/route.h"

#include "chip/cover.h"

#include <limits.h>
#include <string.h>

/* How many of the remaining windows are weighed for the next place in the route. */
enum { LOOK_AHEAD = 8 };

enum { WINDOW_PAGES = 8, WINDOW_COMMAND_SIZE = 3 };

/* A way to write one patch, and what it costs beyond the patch's own bytes. */
struct step {
	struct patch patch;
	int waste;
};

static void consider(struct step *best, struct cursor cursor, const struct tariff *tariff,
		     struct patch needed, struct patch patch)
{
	uint8_t commands[CURSOR_MAX_COMMANDS];
	int needless = patch_size(patch) - patch_size(needed);
	int waste = needless * tariff->byte + tariff->jump[cursor_write(&cursor, patch, commands)];

	if (waste < best->waste)
		*best = (struct step){ patch, waste };
}

/* Writing some unchanged bytes again can be cheaper than the commands that skip them. */
static struct step best_step(const struct cursor *cursor, const struct tariff *tariff,
			     struct span glass, struct patch needed)
{
	struct step best = { .waste = INT_MAX };
	struct patch wide = needed;
	struct patch tall = needed;

	if (cursor->mode == MODE_PAGES) {
		wide.columns.first = cursor->column;
	} else {
		wide.columns = cursor->window.columns;
		tall.pages = cursor->window.pages;
	}
	bool can_widen =
		span_contains(glass, wide.columns) && span_contains(wide.columns, needed.columns);
	bool can_heighten = cursor->mode == MODE_WINDOWS && span_contains(tall.pages, needed.pages);

	consider(&best, *cursor, tariff, needed, needed);
	if (can_widen)
		consider(&best, *cursor, tariff, needed, wide);
	if (can_heighten)
		consider(&best, *cursor, tariff, needed, tall);
	if (can_widen && can_heighten)
		consider(&best, *cursor, tariff, needed, cursor->window);
	return best;
}

/* Brings the patch that is cheapest to reach to the front, in the form in which it is. */
static void choose_next(struct patch *patches, int count, const struct cursor *cursor,
			const struct tariff *tariff, struct span glass)
{
	struct step best = { .waste = INT_MAX };
	int chosen = 0;

	for (int at = 0; at < count; at++) {
		struct step step = best_step(cursor, tariff, glass, patches[at]);
		if (step.waste < best.waste) {
			best = step;
			chosen = at;
		}
	}
	memmove(patches + 1, patches, chosen * sizeof(*patches));
	patches[0] = best.patch;
}

static void cover(struct route *route, const struct changes *changes, const struct tariff *tariff)
{
	struct patches *patches = &route->patches;
	struct cover_prices prices = { .byte = tariff->byte };

	if (route->mode == MODE_WINDOWS) {
		prices.patch = tariff->jump[WINDOW_COMMAND_SIZE];
		prices.band = WINDOW_COMMAND_SIZE * tariff->byte;
		cover_with_windows(changes->pages, WINDOW_PAGES, prices, patches);
	} else {
		/* As if one command always did. best_step() bridges more where it takes two. */
		prices.patch = tariff->jump[1];
		cover_with_runs(changes->pages, RAM_PAGES, prices, patches);
	}
	for (int at = 0; at < patches->count; at++)
		patches->list[at].columns =
			span_moved(patches->list[at].columns, route->glass.first);
}

void route_changes(struct route *route, enum mode mode, struct span glass,
		   const struct changes *changes, struct cursor cursor, const struct tariff *tariff)
{
	struct patches *patches = &route->patches;
	int look_ahead = mode == MODE_WINDOWS ? LOOK_AHEAD : 1;
	uint8_t commands[CURSOR_MAX_COMMANDS];

	route->mode = mode;
	route->glass = glass;
	cover(route, changes, tariff);
	cursor_set_mode(&cursor, mode, commands);
	for (int at = 0; at < patches->count; at++) {
		choose_next(&patches->list[at], LESSER(look_ahead, patches->count - at), &cursor,
			    tariff, glass);
		cursor_write(&cursor, patches->list[at], commands);
	}
}

void route_everything(struct route *route, enum mode mode, struct span glass, struct span pages)
{
	struct patches *patches = &route->patches;
	int height = mode == MODE_WINDOWS ? span_size(pages) : 1;

	route->mode = mode;
	route->glass = glass;
	patches->count = 0;
	for (int page = pages.first; page <= pages.last; page += height)
		patches_add(patches, (struct patch){ glass, { page, page + height - 1 } });
}

void route_follow(const struct route *route, struct cursor *cursor, const struct ram *ram,
		  struct packer *packer)
{
	uint8_t commands[CURSOR_MAX_COMMANDS];

	if (route->patches.count > 0)
		packer_add_commands(packer, commands,
				    cursor_set_mode(cursor, route->mode, commands));
	for (int at = 0; at < route->patches.count; at++) {
		struct patch patch = route->patches.list[at];

		packer_add_commands(packer, commands, cursor_write(cursor, patch, commands));
		uint8_t *pixels = packer_add_pixels(packer, patch_size(patch));
		for (int page = patch.pages.first; ram && page <= patch.pages.last; page++) {
			ram_read(ram, page, span_moved(patch.columns, -route->glass.first), pixels);
			pixels += span_size(patch.columns);
		}
	}
}
