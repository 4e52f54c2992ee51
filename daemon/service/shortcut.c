#include "service/shortcut.h"

#include <sys/socket.h>

#include "service/moment.h"

/* So that the loop never leaves a report unread for long. */
#define LONGEST_OPEN 0.1

/* Returns when it was taken, or NEVER. */
static nsec_t close_shortcut(struct shortcut *shortcut)
{
	ev_check_stop(shortcut->loop, &shortcut->closer);
	ev_timer_stop(shortcut->loop, &shortcut->alarm);

	pthread_mutex_lock(&shortcut->lock);
	nsec_t taken_at = shortcut->taken_at;
	shortcut->worker = NULL;
	shortcut->taken_at = NEVER;
	pthread_mutex_unlock(&shortcut->lock);
	return taken_at;
}

static void on_awake(struct ev_loop *loop, ev_check *watcher, int events)
{
	struct shortcut *shortcut = watcher->data;
	nsec_t taken_at = close_shortcut(shortcut);

	(void)loop, (void)events;
	if (taken_at != NEVER)
		shortcut->taken(shortcut->data, taken_at);
}

static void on_alarm(struct ev_loop *loop, ev_timer *timer, int events)
{
	/* Waking the loop was all. */
	(void)loop, (void)timer, (void)events;
}

void shortcut_init(struct shortcut *shortcut, struct ev_loop *loop,
		   void (*taken)(void *data, nsec_t at), void *data)
{
	*shortcut =
		(struct shortcut){ .loop = loop, .taken = taken, .data = data, .taken_at = NEVER };
	pthread_mutex_init(&shortcut->lock, NULL);
	/* libev calls a check watcher before all others of its priority. */
	ev_check_init(&shortcut->closer, on_awake);
	ev_set_priority(&shortcut->closer, EV_MAXPRI);
	shortcut->closer.data = shortcut;
	ev_timer_init(&shortcut->alarm, on_alarm, 0, LONGEST_OPEN);
}

void shortcut_release(struct shortcut *shortcut)
{
	close_shortcut(shortcut);
	pthread_mutex_destroy(&shortcut->lock);
}

void shortcut_open(struct shortcut *shortcut, struct worker *worker, uint64_t ticket,
		   const struct shortcut_reply *reply)
{
	ev_check_start(shortcut->loop, &shortcut->closer);
	ev_timer_again(shortcut->loop, &shortcut->alarm);

	pthread_mutex_lock(&shortcut->lock);
	shortcut->worker = worker;
	shortcut->ticket = ticket;
	shortcut->reply = *reply;
	pthread_mutex_unlock(&shortcut->lock);
}

static bool is_due(const struct shortcut *shortcut)
{
	struct worker_report report;

	worker_read(shortcut->worker, &report);
	return report.ticket >= shortcut->ticket && report.panel.power == POWER_ON;
}

bool shortcut_take(struct shortcut *shortcut)
{
	const struct shortcut_reply *reply = &shortcut->reply;
	nsec_t now = moment_monotonic();

	pthread_mutex_lock(&shortcut->lock);
	/* A Unix socket takes so few bytes whole or not at all. */
	bool takes = shortcut->worker && is_due(shortcut) &&
		     send(reply->fd, reply->bytes, reply->size, MSG_NOSIGNAL) > 0;
	if (takes) {
		shortcut->worker = NULL;
		shortcut->taken_at = now;
	}
	pthread_mutex_unlock(&shortcut->lock);
	return takes;
}
