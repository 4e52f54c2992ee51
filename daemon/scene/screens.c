#include "scene/screens.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { KIB = 1024, QUIET_TURNS = 2, QUICK_JUMPS = 3 };

struct slot {
	struct screen screen; /* empty without items */
	size_t bytes;
	nsec_t drawn_at;
	int quick_redraws; /* in a row; it counts no further than past QUICK_JUMPS */
};

struct screens {
	struct screens_budget *budget;
	struct screens *next;

	struct slot *front;
	uint64_t front_revision, changes;
	int64_t lowest_rank, highest_rank;
	nsec_t turn_every;
	nsec_t turn_started; /* NEVER until the next screens_advance() */
	struct slot slots[LIMIT_SCREENS];
};

/* The body sees each as `slot`. */
#define FOR_EACH_SLOT(screens)                                                                     \
	for (struct slot *slot = (screens)->slots; slot < (screens)->slots + LIMIT_SCREENS; slot++)

struct screens *screens_create(struct screens_budget *budget)
{
	struct screens *screens = calloc(1, sizeof *screens);
	if (!screens)
		return NULL;
	screens->turn_every = screens->turn_started = NEVER;
	screens->budget = budget;
	screens->next = budget->first;
	budget->first = screens;
	return screens;
}

void screens_destroy(struct screens *screens)
{
	if (!screens)
		return;
	struct screens **link = &screens->budget->first;
	while (*link != screens)
		link = &(*link)->next;
	*link = screens->next;

	FOR_EACH_SLOT(screens)
		items_destroy(slot->screen.items);
	free(screens);
}

static bool shows_before(const struct screen *a, const struct screen *b)
{
	return a->priority != b->priority ? a->priority > b->priority : a->rank > b->rank;
}

static void choose_front(struct screens *screens)
{
	struct slot *front = NULL;

	FOR_EACH_SLOT(screens)
		if (slot->screen.items && (!front || shows_before(&slot->screen, &front->screen)))
			front = slot;
	if (front == screens->front)
		return;
	screens->front = front;
	screens->front_revision++;
	screens->turn_started = NEVER;
}

static void note_change(struct screens *screens, struct slot *slot)
{
	slot->bytes = slot->screen.items ? items_bytes(slot->screen.items) : 0;
	screens->changes |= UINT64_C(1) << (slot - screens->slots);
	screens->front_revision += slot == screens->front;
	choose_front(screens);
}

static void remove_screen(struct screens *screens, struct slot *slot)
{
	items_destroy(slot->screen.items);
	slot->screen.items = NULL;
	note_change(screens, slot);
}

static struct slot *find(struct screens *screens, const char *name)
{
	FOR_EACH_SLOT(screens)
		if (slot->screen.items && strcmp(slot->screen.name, name) == 0)
			return slot;
	return NULL;
}

static int check_owner(const struct screen *screen, const struct caller *caller,
		       struct problem *why)
{
	if (caller->uid == 0 || caller->uid == screen->uid ||
	    strcmp(screen->name, SCREEN_MAIN) == 0)
		return 0;
	return problem_in_field(why, EACCES, "screen",
				"\"%s\" belongs to the user with id %lu; use another name",
				screen->name, (unsigned long)screen->uid);
}

static int find_empty(struct screens *screens, const struct caller *caller, struct slot **empty,
		      struct problem *why)
{
	int own = 0, left = 0;

	FOR_EACH_SLOT(screens) {
		own += slot->screen.items && slot->screen.uid == caller->uid;
		if (!slot->screen.items && left++ == 0)
			*empty = slot;
	}
	if (left == 0)
		return problem_in_field(why, E2BIG, "screen",
					"this panel has its limit of %d screens; clear one first",
					LIMIT_SCREENS);
	if (!caller->trusted && own >= left)
		return problem_in_field(
			why, E2BIG, "screen",
			"you have %d screens, your share of this panel's limit of %d; clear one first",
			own, LIMIT_SCREENS);
	return 0;
}

/* What the caller may keep in this slot: an untrusted user never more than stays free. */
static size_t allowance(const struct screens *screens, const struct slot *target,
			const struct caller *caller)
{
	size_t own = 0, all = 0;

	for (struct screens *panel = screens->budget->first; panel; panel = panel->next)
		FOR_EACH_SLOT(panel) {
			size_t bytes = slot == target ? 0 : slot->bytes;
			all += bytes;
			own += slot->screen.uid == caller->uid ? bytes : 0;
		}

	size_t left = LIMIT_ALL_SCREENS_BYTES - LESSER(all, LIMIT_ALL_SCREENS_BYTES);
	if (!caller->trusted)
		left = (left - LESSER(own, left)) / 2;
	/* A screen may always stay as large as it is. */
	return LESSER(GREATER(left, target->bytes), LIMIT_SCREEN_BYTES);
}

static int explain_shortage(int result, size_t allowed, struct problem *why)
{
	if (result != -E2BIG || allowed == LIMIT_SCREEN_BYTES)
		return result;
	return problem_prefix(
		why, result,
		"of the limit of %d KiB for all screens, %zu KiB are left for this one, so clear another",
		LIMIT_ALL_SCREENS_BYTES / KIB, allowed / KIB);
}

static int fill(struct screens *screens, struct slot *slot, const cJSON *array,
		const struct caller *caller, const struct scene_context *context,
		struct problem *why)
{
	size_t allowed = allowance(screens, slot, caller);
	struct items *items;
	int result = items_create(array, context, allowed, &items, why);
	if (result < 0)
		return explain_shortage(result, allowed, why);
	items_destroy(slot->screen.items);
	slot->screen.items = items;
	return 0;
}

static bool is_redrawn_quickly(const struct screens *screens, const struct slot *slot, nsec_t now)
{
	return screens->turn_every != NEVER &&
	       (now - slot->drawn_at) / QUIET_TURNS < screens->turn_every;
}

int screens_draw(struct screens *screens, const struct screen *wanted, const cJSON *items,
		 const struct caller *caller, const struct scene_context *context,
		 struct problem *why)
{
	struct slot *slot = find(screens, wanted->name);
	bool is_new = !slot;
	int result = slot ? check_owner(&slot->screen, caller, why)
			  : find_empty(screens, caller, &slot, why);
	if (result < 0 || (result = fill(screens, slot, items, caller, context, why)) < 0)
		return result;

	struct screen screen = *wanted;
	bool is_quick = !is_new && is_redrawn_quickly(screens, slot, context->now);
	slot->quick_redraws = is_quick ? LESSER(slot->quick_redraws, QUICK_JUMPS) + 1 : 0;
	bool jumps = slot->quick_redraws <= QUICK_JUMPS || screen.priority != slot->screen.priority;
	screen.uid = caller->uid;
	screen.items = slot->screen.items;
	screen.rank = jumps ? ++screens->highest_rank : slot->screen.rank;
	slot->screen = screen;
	slot->drawn_at = context->now;
	if (jumps && slot == screens->front)
		screens->turn_started = NEVER;
	note_change(screens, slot);
	return 0;
}

int screens_restore(struct screens *screens, size_t index, const struct screen *stored,
		    const cJSON *items, const struct scene_context *context, struct problem *why)
{
	struct slot *slot = &screens->slots[index];
	if (find(screens, stored->name))
		return problem_set(why, EEXIST, "another file has the screen \"%s\"", stored->name);
	int result = fill(screens, slot, items, &(struct caller){ .trusted = true }, context, why);
	if (result < 0)
		return result;

	struct screen screen = *stored;
	screen.items = slot->screen.items;
	slot->screen = screen;
	slot->drawn_at = context->now;
	screens->lowest_rank = LESSER(screens->lowest_rank, screen.rank);
	screens->highest_rank = GREATER(screens->highest_rank, screen.rank);
	note_change(screens, slot);
	return 0;
}

int screens_update(struct screens *screens, const char *name, const cJSON *changes,
		   const struct caller *caller, const struct scene_context *context,
		   struct problem *why)
{
	struct slot *slot = find(screens, name);
	if (!slot)
		return problem_in_field(why, ENOENT, "screen",
					"there is no screen \"%s\"; draw it first", name);
	int result = check_owner(&slot->screen, caller, why);
	if (result < 0)
		return result;

	size_t allowed = allowance(screens, slot, caller);
	result = items_update(slot->screen.items, changes, context, allowed, why);
	if (result < 0)
		return explain_shortage(result, allowed, why);
	note_change(screens, slot);
	return 0;
}

int screens_clear(struct screens *screens, const char *name, const struct caller *caller,
		  struct problem *why)
{
	struct slot *slot = find(screens, name);
	int result = slot ? check_owner(&slot->screen, caller, why) : 0;
	if (slot && result == 0)
		remove_screen(screens, slot);
	return result;
}

bool screens_disconnect(struct screens *screens, uint64_t connection)
{
	bool had_any = false;

	FOR_EACH_SLOT(screens) {
		if (slot->screen.items && slot->screen.connection == connection) {
			remove_screen(screens, slot);
			had_any = true;
		}
	}
	return had_any;
}

static bool front_has_equal(struct screens *screens)
{
	FOR_EACH_SLOT(screens)
		if (slot->screen.items && slot != screens->front &&
		    slot->screen.priority == screens->front->screen.priority)
			return true;
	return false;
}

void screens_end_turn(struct screens *screens)
{
	if (!screens->front)
		return;
	screens->front->screen.rank = --screens->lowest_rank;
	choose_front(screens);
}

static nsec_t take_turns(struct screens *screens, nsec_t now)
{
	if (screens->turn_every == NEVER || !screens->front || !front_has_equal(screens)) {
		screens->turn_started = NEVER;
		return NEVER;
	}
	if (now >= nsec_after(screens->turn_started, screens->turn_every))
		screens_end_turn(screens);
	screens->turn_started = LESSER(screens->turn_started, now);
	return screens->turn_started + screens->turn_every;
}

nsec_t screens_advance(struct screens *screens, nsec_t now, nsec_t turn_every)
{
	nsec_t next = NEVER;

	FOR_EACH_SLOT(screens) {
		if (slot->screen.items && now >= slot->screen.expires)
			remove_screen(screens, slot);
		if (slot->screen.items)
			next = LESSER(next, slot->screen.expires);
	}
	screens->turn_every = turn_every;
	nsec_t turn_ends = take_turns(screens, now);
	return LESSER(next, turn_ends);
}

const struct screen *screens_front(const struct screens *screens)
{
	return screens->front ? &screens->front->screen : NULL;
}

uint64_t screens_front_revision(const struct screens *screens)
{
	return screens->front_revision;
}

size_t screens_list(const struct screens *screens, const struct screen *list[LIMIT_SCREENS])
{
	size_t count = 0;

	for (size_t slot = 0; slot < LIMIT_SCREENS; slot++) {
		const struct screen *screen = screens_in_slot(screens, slot);
		if (!screen)
			continue;
		size_t at = count++;
		for (; at > 0 && shows_before(screen, list[at - 1]); at--)
			list[at] = list[at - 1];
		list[at] = screen;
	}
	return count;
}

const struct screen *screens_in_slot(const struct screens *screens, size_t slot)
{
	return screens->slots[slot].screen.items ? &screens->slots[slot].screen : NULL;
}

uint64_t screens_take_changes(struct screens *screens)
{
	uint64_t changes = screens->changes;
	screens->changes = 0;
	return changes;
}
