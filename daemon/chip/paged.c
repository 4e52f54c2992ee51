/*
 * The planner for every controller but the LD7032. For each picture it chooses a start line
 * (scroll.c), finds the bytes that differ (ram.c), covers them with runs or windows (cover.c),
 * orders those (route.c), and addresses and frames them (cursor.c, packer.c).
 */
#include "chip/family.h"
#include "chip/route.h"
#include "chip/scroll.h"

#include <string.h>

enum { SET_START_LINE = 0x40, START_LINE_MASK = 0x3f };

/* About the commands that change the addressing mode, and change it back. */
enum { MODE_CHANGE_BYTES = 13 };

struct plan {
	int start_line;
	struct route route;
};

static void forget_ram(struct chip *chip)
{
	chip->paged.ram.unknown_pages = RAM_ALL_PAGES;
}

static void forget(struct chip *chip)
{
	struct paged *paged = &chip->paged;

	forget_ram(chip);
	paged->cursor.addressing = chip->controller->family->addressing;
	paged->cursor.ram_width = chip->controller->ram_width;
	cursor_forget(&paged->cursor);
	paged->rival = paged->cursor;
	paged->regret = 0;
	paged->start_line = chip->controller->family->has_start_line ? -1 : 0;
}

static bool scrolls_ram(uint8_t opcode)
{
	return opcode == 0x2c || opcode == 0x2d || opcode == 0x2f;
}

/* It acts only on later writes. */
static bool remaps_segments(uint8_t opcode)
{
	return opcode == 0xa0 || opcode == 0xa1;
}

static bool sets_start_line(const struct chip *chip, uint8_t opcode)
{
	return chip->controller->family->has_start_line &&
	       (opcode & ~START_LINE_MASK) == SET_START_LINE;
}

static void command(struct chip *chip, const struct link *link, const uint8_t *bytes, size_t size,
		    struct batch *batch)
{
	packer_send_command(link, bytes, size, batch);
	cursor_follow(&chip->paged.cursor, bytes);
	if (sets_start_line(chip, bytes[0]))
		chip->paged.start_line = bytes[0] & START_LINE_MASK;
	if (scrolls_ram(bytes[0]) || remaps_segments(bytes[0]))
		forget_ram(chip);
}

static struct span glass_columns(const struct chip *chip)
{
	return (struct span){ chip->column_offset, chip->column_offset + chip->width - 1 };
}

static bool has_windows(const struct chip *chip)
{
	return chip->controller->family->addressing == ADDRESSING_PAGES_OR_WINDOWS;
}

static enum mode mode_for_whole_frames(const struct chip *chip)
{
	return has_windows(chip) ? MODE_WINDOWS : MODE_PAGES;
}

static bool is_short(const struct chip *chip)
{
	return chip->height < chip->controller->ram_height;
}

static void add_start_line(const struct chip *chip, int start_line, struct packer *packer)
{
	uint8_t opcode = (uint8_t)(SET_START_LINE | start_line);

	if (start_line != chip->paged.start_line)
		packer_add_commands(packer, &opcode, 1);
}

/* Returns the plan's cost. With no batch it changes nothing but the cursor. */
static int frame_plan(const struct chip *chip, const struct link *link, const struct plan *plan,
		      struct cursor *cursor, struct batch *batch)
{
	struct packer packer;

	/* A short panel's new rows come from off the glass: fill them before they show. */
	packer_start(&packer, link, batch);
	if (!is_short(chip))
		add_start_line(chip, plan->start_line, &packer);
	route_follow(&plan->route, cursor, batch ? &chip->paged.ram : NULL, &packer);
	if (is_short(chip))
		add_start_line(chip, plan->start_line, &packer);
	return packer_finish(&packer);
}

static int cost_of(const struct chip *chip, const struct link *link, const struct plan *plan)
{
	struct cursor cursor = chip->paged.cursor;

	return frame_plan(chip, link, plan, &cursor, NULL);
}

/* Leaves the record of the RAM as it is. */
static void darken(struct chip *chip, const struct link *link, struct span columns,
		   struct batch *batch)
{
	static const struct ram dark;
	struct span pages = { 0, chip->controller->ram_height / 8 - 1 };
	struct packer packer;
	struct route route;

	if (span_size(columns) == 0)
		return;
	route_everything(&route, mode_for_whole_frames(chip), columns, pages);
	packer_start(&packer, link, batch);
	route_follow(&route, &chip->paged.cursor, &dark, &packer);
	packer_finish(&packer);
}

static void plan_clear(struct chip *chip, const struct link *link, struct batch *batch)
{
	darken(chip, link, (struct span){ 0, chip->controller->ram_width - 1 }, batch);
	memset(&chip->paged.ram, 0, sizeof(chip->paged.ram));
}

static void plan_margins(struct chip *chip, const struct link *link, struct batch *batch)
{
	struct span glass = glass_columns(chip);

	darken(chip, link, (struct span){ 0, glass.first - 1 }, batch);
	darken(chip, link, (struct span){ glass.last + 1, chip->controller->ram_width - 1 }, batch);
}

/*
 * Changing the mode seldom pays within one picture, so it changes once the other mode would have
 * saved more than the change costs, over the pictures so far.
 */
static void route_in_better_mode(struct chip *chip, const struct link *link,
				 const struct tariff *tariff, const struct changes *changes,
				 struct plan *plan)
{
	struct paged *paged = &chip->paged;
	struct span glass = glass_columns(chip);
	enum mode mode = paged->cursor.mode == MODE_PAGES ? MODE_PAGES : MODE_WINDOWS;
	enum mode other = mode == MODE_PAGES ? MODE_WINDOWS : MODE_PAGES;
	uint8_t unsent[CURSOR_MAX_COMMANDS];

	cursor_set_mode(&paged->rival, other, unsent);
	route_changes(&plan->route, other, glass, changes, paged->rival, tariff);
	int rival_cost = frame_plan(chip, link, plan, &paged->rival, NULL);

	route_changes(&plan->route, mode, glass, changes, paged->cursor, tariff);
	paged->regret = GREATER(0, paged->regret + cost_of(chip, link, plan) - rival_cost);
	if (paged->regret > MODE_CHANGE_BYTES * tariff->byte) {
		route_changes(&plan->route, other, glass, changes, paged->cursor, tariff);
		paged->regret = 0;
	}
}

/* A repaint keeps the start line, so that the picture does not jump. */
static bool may_move_start_line(const struct chip *chip)
{
	return chip->controller->family->has_start_line &&
	       chip->paged.ram.unknown_pages != RAM_ALL_PAGES;
}

static void plan_changes(struct chip *chip, const struct link *link, const struct wanted *wanted,
			 struct plan *plan)
{
	const struct paged *paged = &chip->paged;
	struct tariff tariff = packer_tariff(link);
	struct changes changes;

	plan->start_line = chip->start_line;
	if (may_move_start_line(chip))
		plan->start_line = scroll_choose(&paged->ram, wanted, &tariff, chip->start_line);
	ram_find_changes(&paged->ram, wanted, plan->start_line, &changes);
	if (has_windows(chip))
		route_in_better_mode(chip, link, &tariff, &changes, plan);
	else
		route_changes(&plan->route, MODE_PAGES, glass_columns(chip), &changes,
			      paged->cursor, &tariff);
}

/* A short panel needs its rows on whole pages for this. False if they may not move there. */
static bool plan_whole_frame(const struct chip *chip, struct plan *plan)
{
	bool fits = chip->start_line + chip->height <= chip->controller->ram_height;
	int first = fits ? chip->start_line / 8 : 0;
	struct span pages = { first, first + (chip->height - 1) / 8 };

	plan->start_line = is_short(chip) ? 8 * first : chip->start_line;
	route_everything(&plan->route, mode_for_whole_frames(chip), glass_columns(chip), pages);
	return plan->start_line == chip->start_line || may_move_start_line(chip);
}

static void plan_picture(struct chip *chip, const struct link *link, const struct frame *picture,
			 struct batch *batch)
{
	struct wanted wanted;
	struct plan changes, whole;
	const struct plan *best = &changes;

	ram_want(&wanted, picture, chip->controller->ram_height);
	plan_changes(chip, link, &wanted, &changes);
	if (plan_whole_frame(chip, &whole) &&
	    cost_of(chip, link, &whole) < cost_of(chip, link, &changes))
		best = &whole;

	ram_store(&chip->paged.ram, &wanted, best->start_line);
	frame_plan(chip, link, best, &chip->paged.cursor, batch);
	chip->start_line = chip->paged.start_line = best->start_line;
}

#define PAGED_FAMILY                                                                               \
	.has_control_bytes = true, .forget = forget, .command = command, .plan_clear = plan_clear, \
	.plan_picture = plan_picture

const struct chip_family chip_solomon_family = {
	PAGED_FAMILY,
	.addressing = ADDRESSING_PAGES_OR_WINDOWS,
	.has_start_line = true,
	.plan_margins = plan_margins,
};

const struct chip_family chip_sh1106_family = {
	PAGED_FAMILY,
	.addressing = ADDRESSING_PAGES,
	.has_start_line = true,
};

/* Its start line moves the picture along the columns. */
const struct chip_family chip_sh1107_family = {
	PAGED_FAMILY,
	.addressing = ADDRESSING_PAGES_OR_VERTICAL,
};
