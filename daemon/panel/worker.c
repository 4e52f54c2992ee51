#include "panel/worker.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>

struct worker {
	struct panel *panel;
	void (*notify)(void *data);
	void *data;
	pthread_t thread;

	pthread_mutex_t lock; /* of all below; never held while the panel works */
	pthread_cond_t changed;
	struct panel_wish wish;
	uint64_t wished, taken;
	bool has_new_picture, stopping;
	struct worker_report report;
};

static void await_work(struct worker *worker, nsec_t deadline)
{
	struct timespec until = { (time_t)(deadline / SECOND), (long)(deadline % SECOND) };

	while (worker->taken == worker->wished && !worker->stopping) {
		if (deadline == NEVER)
			pthread_cond_wait(&worker->changed, &worker->lock);
		else if (pthread_cond_timedwait(&worker->changed, &worker->lock, &until) != 0)
			return;
	}
}

/* Returns false if this wish is the last. */
static bool take_wish(struct worker *worker, nsec_t deadline, struct panel_wish *wish)
{
	pthread_mutex_lock(&worker->lock);
	await_work(worker, deadline);
	*wish = worker->wish;
	worker->taken = worker->wished;
	worker->has_new_picture = false;
	bool goes_on = !worker->stopping;
	if (!goes_on)
		wish->power = POWER_OFF;

	enum power power = panel_power_during(worker->panel, wish);
	bool is_news = power != worker->report.panel.power;
	worker->report.panel.power = power;
	pthread_mutex_unlock(&worker->lock);

	if (is_news)
		worker->notify(worker->data);
	return goes_on;
}

static void publish(struct worker *worker)
{
	pthread_mutex_lock(&worker->lock);
	panel_report(worker->panel, &worker->report.panel);
	worker->report.ticket = worker->taken;
	pthread_mutex_unlock(&worker->lock);
	worker->notify(worker->data);
}

static void *work(void *data)
{
	struct worker *worker = data;
	struct panel_wish wish;
	nsec_t deadline = NEVER;

	for (bool goes_on = true; goes_on;) {
		goes_on = take_wish(worker, deadline, &wish);
		if (worker->taken == 0)
			break;
		deadline = panel_step(worker->panel, &wish);
		publish(worker);
	}
	return NULL;
}

/* A signal would break off a transfer on some USB adapters, so the thread takes none. */
static bool start_thread(struct worker *worker)
{
	sigset_t all, before;
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	int error = pthread_create(&worker->thread, NULL, work, worker);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return error == 0;
}

static void release(struct worker *worker)
{
	pthread_cond_destroy(&worker->changed);
	pthread_mutex_destroy(&worker->lock);
	free(worker);
}

struct worker *worker_create(struct panel *panel, void (*notify)(void *data), void *data)
{
	struct worker *worker = calloc(1, sizeof *worker);
	if (!worker)
		return NULL;
	worker->panel = panel;
	worker->notify = notify;
	worker->data = data;

	pthread_condattr_t monotonic;
	pthread_condattr_init(&monotonic);
	pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
	pthread_cond_init(&worker->changed, &monotonic);
	pthread_condattr_destroy(&monotonic);
	pthread_mutex_init(&worker->lock, NULL);

	if (start_thread(worker))
		return worker;
	release(worker);
	return NULL;
}

static bool same_wish(const struct panel_wish *a, const struct panel_wish *b)
{
	return a->power == b->power && a->rotate == b->rotate && a->contrast == b->contrast &&
	       a->hardware_saver == b->hardware_saver && a->refresh_every == b->refresh_every;
}

uint64_t worker_wish(struct worker *worker, const struct panel_wish *wish)
{
	pthread_mutex_lock(&worker->lock);
	bool new_picture = !frame_equal(&wish->picture, &worker->wish.picture);
	bool is_news = worker->wished == 0 || new_picture || !same_wish(wish, &worker->wish);
	if (is_news) {
		worker->report.frames_dropped += new_picture && worker->has_new_picture;
		worker->has_new_picture |= new_picture;
		worker->wish = *wish;
		worker->wished++;
	}
	uint64_t ticket = worker->wished;
	pthread_mutex_unlock(&worker->lock);

	if (is_news)
		pthread_cond_signal(&worker->changed);
	return ticket;
}

void worker_read(struct worker *worker, struct worker_report *report)
{
	pthread_mutex_lock(&worker->lock);
	*report = worker->report;
	pthread_mutex_unlock(&worker->lock);
}

void worker_stop(struct worker *worker)
{
	pthread_mutex_lock(&worker->lock);
	worker->stopping = true;
	pthread_mutex_unlock(&worker->lock);
	pthread_cond_signal(&worker->changed);
}

void worker_destroy(struct worker *worker)
{
	if (!worker)
		return;
	worker_stop(worker);
	pthread_join(worker->thread, NULL);
	release(worker);
}
