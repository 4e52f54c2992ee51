#include "panel/trace.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chip/describe.h"

enum { RECENT_EVENTS = 256, KEPT_EVENTS = 128, EVENT_BYTES = 64 };

struct event {
	nsec_t time;
	bool is_note, dc_high;
	uint16_t size;
	uint8_t bytes[EVENT_BYTES]; /* the start of a transfer, or a note's text */
};

struct trace {
	pthread_mutex_t lock;
	const struct controller *controller;
	enum bus_kind bus;
	nsec_t start;

	uint64_t total;
	struct event recent[RECENT_EVENTS];

	/* The last power-up is what a bug report needs most. */
	bool keeping;
	uint64_t first_kept;
	size_t kept_count;
	struct event kept[KEPT_EVENTS];
};

struct trace *trace_create(const struct controller *controller, enum bus_kind bus)
{
	struct trace *trace = calloc(1, sizeof *trace);
	if (!trace)
		return NULL;
	pthread_mutex_init(&trace->lock, NULL);
	trace->controller = controller;
	trace->bus = bus;
	return trace;
}

void trace_destroy(struct trace *trace)
{
	if (trace)
		pthread_mutex_destroy(&trace->lock);
	free(trace);
}

static void record(struct trace *trace, const struct event *event)
{
	pthread_mutex_lock(&trace->lock);
	if (trace->total == 0)
		trace->start = event->time;
	trace->recent[trace->total++ % RECENT_EVENTS] = *event;
	if (trace->keeping && trace->kept_count < KEPT_EVENTS)
		trace->kept[trace->kept_count++] = *event;
	pthread_mutex_unlock(&trace->lock);
}

void trace_batch(struct trace *trace, nsec_t now, const struct batch *batch)
{
	for (size_t i = 0; i < batch->count; i++) {
		const struct transfer *transfer = &batch->transfers[i];
		struct event event = { now, .dc_high = transfer->dc_high, .size = transfer->size };
		memcpy(event.bytes, batch->bytes + transfer->offset,
		       LESSER(event.size, EVENT_BYTES));
		record(trace, &event);
	}
}

void trace_note(struct trace *trace, nsec_t now, const char *text)
{
	struct event event = { now, .is_note = true };
	snprintf((char *)event.bytes, sizeof event.bytes, "%s", text);
	record(trace, &event);
}

void trace_line(struct trace *trace, nsec_t now, enum line_role role, bool high)
{
	static const char *const changes[][2] = {
		[LINE_VDD] = { "vdd off", "vdd on" },         [LINE_VCC] = { "vcc off", "vcc on" },
		[LINE_RESET] = { "reset low", "reset high" }, [LINE_DC] = { "dc low", "dc high" },
		[LINE_CS] = { "cs low", "cs high" },
	};
	trace_note(trace, now, changes[role][high]);
}

void trace_begin_keeping(struct trace *trace)
{
	pthread_mutex_lock(&trace->lock);
	trace->keeping = true;
	trace->first_kept = trace->total;
	trace->kept_count = 0;
	pthread_mutex_unlock(&trace->lock);
}

void trace_end_keeping(struct trace *trace)
{
	pthread_mutex_lock(&trace->lock);
	trace->keeping = false;
	pthread_mutex_unlock(&trace->lock);
}

/* The first event from `number` on that is still there. */
static uint64_t first_available(const struct trace *trace, uint64_t number)
{
	uint64_t oldest_recent = trace->total - LESSER(trace->total, RECENT_EVENTS);
	if (number >= oldest_recent)
		return number;
	if (number >= trace->first_kept + trace->kept_count)
		return oldest_recent;
	return LESSER(GREATER(number, trace->first_kept), oldest_recent);
}

static void format_event(const struct trace *trace, uint64_t number, struct describe_state *state,
			 char *line, size_t size)
{
	const struct event *event = number + RECENT_EVENTS >= trace->total
					    ? &trace->recent[number % RECENT_EVENTS]
					    : &trace->kept[number - trace->first_kept];
	int used = snprintf(line, size, "%12.6f  ", (double)(event->time - trace->start) / SECOND);

	if (event->is_note)
		snprintf(line + used, size - used, "%s", (const char *)event->bytes);
	else
		describe_transfer(trace->controller, trace->bus, state, event->dc_high,
				  event->bytes, LESSER(event->size, EVENT_BYTES), event->size,
				  line + used, size - used);
}

void trace_read(struct trace *trace, uint64_t *cursor, void (*take)(const char *line, void *data),
		void *data)
{
	struct describe_state state = { 0 };
	char line[1024];

	pthread_mutex_lock(&trace->lock);
	while (*cursor < trace->total) {
		uint64_t number = first_available(trace, *cursor);
		if (number > *cursor) {
			snprintf(line, sizeof line, "%12s  %" PRIu64 " events left out", "...",
				 number - *cursor);
			take(line, data);
			state = (struct describe_state){ 0 };
		}
		format_event(trace, number, &state, line, sizeof line);
		take(line, data);
		*cursor = number + 1;
	}
	pthread_mutex_unlock(&trace->lock);
}
