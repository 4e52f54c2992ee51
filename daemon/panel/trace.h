/* The recent bus traffic of one panel. Its worker writes; any thread reads. */
#pragma once

#include "bus/wiring.h"
#include "chip/chip.h"

struct trace;

struct trace *trace_create(const struct controller *controller, enum bus_kind bus);
void trace_destroy(struct trace *trace);

void trace_batch(struct trace *trace, nsec_t now, const struct batch *batch);
void trace_line(struct trace *trace, nsec_t now, enum line_role role, bool high);
void trace_note(struct trace *trace, nsec_t now, const char *text);

/* What is recorded between these two is kept until the next such pair, however much follows. */
void trace_begin_keeping(struct trace *trace);
void trace_end_keeping(struct trace *trace);

/* Gives each line from `*cursor` on (start it at 0), and moves the cursor past them. */
void trace_read(struct trace *trace, uint64_t *cursor, void (*take)(const char *line, void *data),
		void *data);
