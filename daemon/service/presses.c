#include "service/presses.h"

#include <stdio.h>
#include <stdlib.h>

#include "bus/button.h"
#include "proto/quota.h"
#include "service/log.h"
#include "service/timer.h"

#define SETTLING_TIME (20 * MSEC)
#define RETRY_TIME (4 * SECOND)

struct presses {
	struct ev_loop *loop;
	struct line_spec spec;
	char panel[LIMIT_NAME_BYTES + 1];
	void (*on_press)(void *data);
	void *data;

	struct button *button; /* NULL while it is missing */
	bool is_down, has_complained;
	ev_io edges;
	ev_timer timer; /* to read the line, or to look for it again */
};

static void wait_for(struct presses *presses, nsec_t duration)
{
	timer_set_deadline(presses->loop, &presses->timer, moment_monotonic() + duration);
}

static void lose(struct presses *presses)
{
	ev_io_stop(presses->loop, &presses->edges);
	button_close(presses->button);
	presses->button = NULL;
	wait_for(presses, RETRY_TIME);
}

static void find(struct presses *presses)
{
	struct problem why;

	if (button_open(&presses->spec, &presses->button, &why) < 0) {
		if (!presses->has_complained)
			log_line(LOG_WARNING, "%s: a button does not work yet: %s", presses->panel,
				 why.message);
		presses->has_complained = true;
		presses->button = NULL;
		wait_for(presses, RETRY_TIME);
		return;
	}
	presses->is_down = button_is_pressed(presses->button) > 0;
	ev_io_set(&presses->edges, button_fd(presses->button), EV_READ);
	ev_io_start(presses->loop, &presses->edges);
}

static void on_edge(struct ev_loop *loop, ev_io *watcher, int events)
{
	struct presses *presses = watcher->data;

	(void)loop, (void)events;
	if (button_drain(presses->button) < 0)
		lose(presses);
	else
		wait_for(presses, SETTLING_TIME);
}

static void on_timer(struct ev_loop *loop, ev_timer *timer, int events)
{
	struct presses *presses = timer->data;

	(void)loop, (void)events;
	if (!presses->button) {
		find(presses);
		return;
	}
	int level = button_is_pressed(presses->button);
	if (level < 0)
		lose(presses);
	else if (level && !presses->is_down)
		presses->on_press(presses->data);
	presses->is_down = level > 0;
}

struct presses *presses_create(struct ev_loop *loop, const struct line_spec *spec,
			       const char *panel, void (*on_press)(void *data), void *data)
{
	struct presses *presses = malloc(sizeof *presses);
	if (!presses)
		return NULL;
	*presses = (struct presses){ loop, *spec, .on_press = on_press, .data = data };
	snprintf(presses->panel, sizeof presses->panel, "%s", panel);
	ev_init(&presses->edges, on_edge);
	ev_init(&presses->timer, on_timer);
	presses->edges.data = presses->timer.data = presses;
	find(presses);
	return presses;
}

void presses_destroy(struct presses *presses)
{
	if (!presses)
		return;
	ev_io_stop(presses->loop, &presses->edges);
	ev_timer_stop(presses->loop, &presses->timer);
	button_close(presses->button);
	free(presses);
}
