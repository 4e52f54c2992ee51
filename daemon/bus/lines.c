#include "bus/lines.h"

#include "bus/pin.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct line_pool {
	pthread_mutex_t wire;  /* held by a panel that others could disturb; taken before `state` */
	pthread_mutex_t state; /* guards every `struct lines` and pin of the pool */
	struct lines *first;
	unsigned last_group;
};

struct lines {
	struct line_pool *pool;
	struct lines *next;
	enum bus_kind kind;
	bool is_retired; /* its panel has gone, and left a VDD that must wait for the mates */
	unsigned group;  /* the same for all panels that shared lines join, directly or not */
	struct pin *pins[LINE_ROLES];
	bool wants[LINE_ROLES]; /* for VDD even if it is not wired: whether the panel is in use */
	bool holds_wire;
};

#define FOR_EACH_PANEL(panel, pool)                                                                \
	for (struct lines * (panel) = (pool)->first; (panel); (panel) = (panel)->next)

struct line_pool *line_pool_create(void)
{
	struct line_pool *pool = calloc(1, sizeof(*pool));

	if (pool) {
		pthread_mutex_init(&pool->wire, NULL);
		pthread_mutex_init(&pool->state, NULL);
	}
	return pool;
}

void line_pool_destroy(struct line_pool *pool)
{
	if (!pool)
		return;
	pthread_mutex_destroy(&pool->wire);
	pthread_mutex_destroy(&pool->state);
	free(pool);
}

static bool spelled_alike(const struct line_spec *a, const struct line_spec *b)
{
	return strcasecmp(a->name, b->name) == 0 && strcmp(a->chip, b->chip) == 0 &&
	       a->offset == b->offset && a->inverted == b->inverted;
}

static void merge_groups(struct line_pool *pool, unsigned from, unsigned into)
{
	FOR_EACH_PANEL(panel, pool)
		if (panel->group == from)
			panel->group = into;
}

static struct pin *share_pin(struct lines *lines, enum line_role role, const struct line_spec *spec)
{
	FOR_EACH_PANEL(other, lines->pool) {
		struct pin *pin = other->pins[role];

		if (pin && !pin->panel && spelled_alike(&pin->spec, spec)) {
			merge_groups(lines->pool, other->group, lines->group);
			return pin;
		}
	}
	return NULL;
}

static bool add_pin(struct lines *lines, enum line_role role, const struct line_spec *spec,
		    struct virtual_panel *panel, struct clock *clock)
{
	struct pin *pin = panel ? NULL : share_pin(lines, role, spec);

	if (!pin) {
		pin = malloc(sizeof(*pin));
		if (!pin)
			return false;
		*pin = (struct pin){ .spec = *spec,
				     .panel = panel,
				     .panel_pin = (enum virtual_pin)role,
				     .clock = clock };
	}
	lines->pins[role] = pin;
	lines->wants[role] = pin->high;
	return true;
}

static bool is_mate(const struct lines *lines, const struct lines *other)
{
	return other != lines && other->group == lines->group;
}

static bool a_mate_is_in_use(const struct lines *lines)
{
	FOR_EACH_PANEL(other, lines->pool)
		if (is_mate(lines, other) && other->wants[LINE_VDD])
			return true;
	return false;
}

static bool is_used(struct line_pool *pool, enum line_role role, const struct pin *pin)
{
	FOR_EACH_PANEL(panel, pool)
		if (panel->pins[role] == pin)
			return true;
	return false;
}

static void release(struct lines *lines)
{
	/* VDD goes last, for chips that let a released line fall. */
	for (int role = LINE_ROLES - 1; role >= 0; role--) {
		struct pin *pin = lines->pins[role];

		if (pin && !is_used(lines->pool, role, pin)) {
			pin_release(pin);
			free(pin);
		}
	}
	free(lines);
}

static void release_retired(struct line_pool *pool, bool even_if_waiting)
{
	for (struct lines **link = &pool->first, *lines; (lines = *link);) {
		const struct pin *vdd = lines->pins[LINE_VDD];
		bool waits = vdd && vdd->high && !lines->wants[LINE_VDD] && a_mate_is_in_use(lines);

		if (lines->is_retired && (!waits || even_if_waiting)) {
			*link = lines->next;
			release(lines);
		} else {
			link = &lines->next;
		}
	}
}

struct lines *lines_create(const struct wiring *wiring, struct line_pool *pool,
			   struct virtual_panel *panel, struct clock *clock)
{
	struct lines *lines = malloc(sizeof(*lines));
	bool complete = true;

	if (!lines)
		return NULL;
	pthread_mutex_lock(&pool->state);
	/* The new panel may have been given their lines. */
	release_retired(pool, true);
	*lines = (struct lines){ .pool = pool,
				 .next = pool->first,
				 .kind = wiring->kind,
				 .group = ++pool->last_group,
				 .wants[LINE_VDD] = true };
	pool->first = lines;
	for (enum line_role role = 0; role < LINE_ROLES && complete; role++)
		if (line_spec_is_wired(&wiring->lines[role]))
			complete = add_pin(lines, role, &wiring->lines[role], panel, clock);
	pthread_mutex_unlock(&pool->state);

	if (!complete) {
		lines_destroy(lines);
		return NULL;
	}
	return lines;
}

void lines_destroy(struct lines *lines)
{
	if (!lines)
		return;

	struct line_pool *pool = lines->pool;

	pthread_mutex_lock(&pool->state);
	lines->is_retired = true;
	release_retired(pool, false);
	pthread_mutex_unlock(&pool->state);
}

/* A chip select on a GPIO line lets in all traffic on its bus, whoever sends it. */
static bool could_be_disturbed(const struct lines *lines)
{
	FOR_EACH_PANEL(other, lines->pool) {
		const struct pin *select = other->pins[LINE_CS];
		bool selects_by_line = other->kind == BUS_SPI && select && !select->panel;

		if (is_mate(lines, other) || (selects_by_line && lines->kind == BUS_SPI))
			return true;
	}
	return false;
}

/* Takes `state`, and before it `wire` if that is needed and asked for. */
static void lock(struct lines *lines, bool with_wire)
{
	struct line_pool *pool = lines->pool;

	pthread_mutex_lock(&pool->state);
	lines->holds_wire = with_wire && could_be_disturbed(lines);
	if (lines->holds_wire) {
		pthread_mutex_unlock(&pool->state);
		pthread_mutex_lock(&pool->wire);
		pthread_mutex_lock(&pool->state);
	}
}

static void unlock(struct lines *lines)
{
	pthread_mutex_unlock(&lines->pool->state);
	lines_end(lines);
}

static bool reaches_a_powered_chip(struct line_pool *pool, enum line_role role,
				   const struct pin *pin)
{
	FOR_EACH_PANEL(user, pool) {
		const struct pin *vdd = user->pins[LINE_VDD];

		if (user->pins[role] == pin && (!vdd || !vdd->held || vdd->high))
			return true;
	}
	return false;
}

static bool is_held_under_another_name(struct line_pool *pool, const struct pin *pin)
{
	FOR_EACH_PANEL(panel, pool) {
		for (enum line_role role = 0; role < LINE_ROLES; role++) {
			const struct pin *held = panel->pins[role];

			if (held && held->line && held->place.offset == pin->place.offset &&
			    strcmp(held->place.chip_path, pin->place.chip_path) == 0)
				return true;
		}
	}
	return false;
}

static int take(struct lines *lines, enum line_role role, struct problem *why)
{
	struct pin *pin = lines->pins[role];

	if (!pin)
		return 0;
	pin_check(pin);
	if (pin->held)
		return 0;

	int result = pin_take(pin, reaches_a_powered_chip(lines->pool, role, pin), why);

	if (result == -EALREADY && is_held_under_another_name(lines->pool, pin))
		return problem_set(
			why, EBUSY,
			"GPIO line %s is used twice: panels can share a line only for the same job, and spelled the same way",
			locate_title(&pin->spec).text);
	FOR_EACH_PANEL(user, lines->pool)
		if (user->pins[role] == pin)
			user->wants[role] = pin->high;
	return result;
}

int lines_open(struct lines *lines, struct problem *why)
{
	struct problem theirs;
	int result = 0;

	lock(lines, true);
	/* A mate reports its own trouble, which must not keep this panel dark. */
	FOR_EACH_PANEL(other, lines->pool) {
		if (is_mate(lines, other)) {
			take(other, LINE_VDD, &theirs);
			take(other, LINE_CS, &theirs);
		}
	}
	for (enum line_role role = 0; role < LINE_ROLES && result == 0; role++)
		result = take(lines, role, why);
	unlock(lines);
	return result;
}

enum line_level lines_level(struct lines *lines, enum line_role role)
{
	const struct pin *pin = lines->pins[role];
	enum line_level level = LINE_NOT_HELD;

	pthread_mutex_lock(&lines->pool->state);
	if (pin && pin->high)
		level = lines->wants[role] ? LINE_HIGH : LINE_HIGH_FOR_OTHERS;
	else if (pin && pin->held)
		level = LINE_LOW;
	pthread_mutex_unlock(&lines->pool->state);
	return level;
}

/* Whether one of the panels on a line needs it high. */
static bool needs_high(const struct lines *user, enum line_role role)
{
	const struct pin *reset = user->pins[LINE_RESET];
	bool in_use = user->wants[LINE_VDD] || a_mate_is_in_use(user);
	bool powered = in_use || !user->pins[LINE_VDD];

	switch (role) {
	case LINE_VDD:
		return in_use;
	case LINE_VCC:
	case LINE_RESET:
		return user->wants[role];
	case LINE_CS:
		/* A chip that is out of reset would listen to a neighbour's bytes. */
		return user->kind != BUS_I2C && powered &&
		       (user->wants[role] || !reset || reset->high);
	default:
		return powered && user->pins[role]->high;
	}
}

static int settle_pin(struct lines *lines, enum line_role role, bool rising, struct problem *why)
{
	struct pin *pin = lines->pins[role];
	bool high = false;

	if (!pin || !pin->held)
		return 0;
	FOR_EACH_PANEL(user, lines->pool)
		high = high || (user->pins[role] == pin && needs_high(user, role));
	return high == rising ? pin_set(pin, high, why) : 0;
}

/* Brings the group's lines to the levels it needs. VDD rises first and falls last. */
static int settle(struct lines *lines, struct problem *why)
{
	struct problem theirs;
	int result = 0;

	for (int step = 0; step < 2 * LINE_ROLES; step++) {
		bool rising = step < LINE_ROLES;
		enum line_role role = rising ? step : 2 * LINE_ROLES - 1 - step;

		if (result == 0)
			result = settle_pin(lines, role, rising, why);
		else if (!rising)
			settle_pin(lines, role, rising, &theirs);
		FOR_EACH_PANEL(other, lines->pool)
			if (is_mate(lines, other))
				settle_pin(other, role, rising, &theirs);
	}
	return result;
}

/*
 * A panel times a pulse from its own wish, but a shared line falls only with the last one's.
 * `wire` keeps the mates from moving the line meanwhile.
 */
static void complete_low_pulse(struct lines *lines, enum line_role role)
{
	static const nsec_t shortest[LINE_ROLES] = { [LINE_VDD] = 50 * MSEC, [LINE_RESET] = MSEC };
	const struct pin *pin = lines->pins[role];

	if (!pin || pin->high || !lines->holds_wire)
		return;

	nsec_t end = pin->changed_at + shortest[role];

	pthread_mutex_unlock(&lines->pool->state);
	pin->clock->sleep_until(pin->clock, end);
	pthread_mutex_lock(&lines->pool->state);
}

int lines_want(struct lines *lines, enum line_role role, bool high, struct problem *why)
{
	struct pin *pin = lines->pins[role];
	bool is_signal = role == LINE_DC || role > LINE_CS;
	int result;

	if (!pin && role != LINE_VDD)
		return 0;
	lock(lines, true);
	if (high)
		complete_low_pulse(lines, role);
	lines->wants[role] = high;
	if (pin && (is_signal || !pin->held))
		result = pin_set(pin, high, why);
	else
		result = settle(lines, why);
	unlock(lines);
	return result;
}

int lines_begin(struct lines *lines, struct problem *why)
{
	int result = 0;

	lock(lines, lines->kind != BUS_I2C);
	if (!lines->pins[LINE_VDD] && !lines->wants[LINE_VDD]) {
		lines->wants[LINE_VDD] = true;
		result = settle(lines, why);
	}
	pthread_mutex_unlock(&lines->pool->state);
	return result;
}

int lines_drive(struct lines *lines, enum line_role role, bool high, struct problem *why)
{
	if (!lines->pins[role])
		return 0;
	pthread_mutex_lock(&lines->pool->state);
	lines->wants[role] = high;

	int result = pin_set(lines->pins[role], high, why);

	pthread_mutex_unlock(&lines->pool->state);
	return result;
}

void lines_end(struct lines *lines)
{
	if (lines->holds_wire)
		pthread_mutex_unlock(&lines->pool->wire);
	lines->holds_wire = false;
}
