#include "service/room.h"

enum { COMMON_BYTES = 256 * 1024 };

#define PATROL_PERIOD 0.1
#define LONGEST_STALL 0.5
#define LONGEST_FAVOUR 2.0

static void set_bytes(struct room *room, struct claim *claim, size_t bytes, bool waits)
{
	if (claim->waits)
		TAILQ_REMOVE(&room->waiters, claim, link);
	else if (claim->bytes)
		TAILQ_REMOVE(&room->holders, claim, link);

	room->bytes = room->bytes - claim->bytes + bytes;
	claim->bytes = bytes;
	claim->waits = waits;
	claim->fed_at = ev_now(room->loop);
	if (waits)
		TAILQ_INSERT_TAIL(&room->waiters, claim, link);
	else if (bytes)
		TAILQ_INSERT_TAIL(&room->holders, claim, link);

	if (TAILQ_EMPTY(&room->waiters))
		ev_timer_stop(room->loop, &room->patrol);
	else if (!ev_is_active(&room->patrol))
		ev_timer_again(room->loop, &room->patrol);
}

static void favour(struct room *room, struct claim *claim)
{
	room->favoured = claim;
	room->favoured_at = ev_now(room->loop);
}

/* Oldest and newest by turns: nobody starves, and a crowd that stalls delays a newcomer little. */
static void favour_next(struct room *room)
{
	struct claim *next = room->newest_is_next ? TAILQ_LAST(&room->waiters, claims)
						  : TAILQ_FIRST(&room->waiters);

	favour(room, next);
	if (!next)
		return;
	room->newest_is_next = !room->newest_is_next;
	set_bytes(room, next, GREATER(next->bytes, 1), false);
	next->granted(next);
}

bool room_ask(struct room *room, struct claim *claim, size_t bytes)
{
	size_t common = room->bytes - (room->favoured ? room->favoured->bytes : 0);
	bool fits = bytes <= claim->bytes || claim == room->favoured ||
		    common - claim->bytes + bytes <= COMMON_BYTES;

	if (!fits && !room->favoured) {
		favour(room, claim);
		fits = true;
	}
	set_bytes(room, claim, fits ? bytes : claim->bytes, !fits);
	return fits;
}

void room_release(struct room *room, struct claim *claim)
{
	set_bytes(room, claim, 0, false);
	if (claim == room->favoured)
		favour_next(room);
}

static void on_patrol(struct ev_loop *loop, ev_timer *timer, int events)
{
	struct room *room = timer->data;
	ev_tstamp now = ev_now(loop);

	(void)events;
	for (struct claim *claim = TAILQ_FIRST(&room->holders), *next; claim; claim = next) {
		next = TAILQ_NEXT(claim, link);
		if (now - claim->fed_at > LONGEST_STALL ||
		    (claim == room->favoured && now - room->favoured_at > LONGEST_FAVOUR))
			claim->evicted(claim);
	}
}

void room_init(struct room *room, struct ev_loop *loop)
{
	*room = (struct room){ .loop = loop };
	TAILQ_INIT(&room->holders);
	TAILQ_INIT(&room->waiters);
	ev_timer_init(&room->patrol, on_patrol, 0, PATROL_PERIOD);
	/* After the readers, so that a pause of the daemon's own is held against nobody. */
	ev_set_priority(&room->patrol, EV_MINPRI);
	room->patrol.data = room;
}
