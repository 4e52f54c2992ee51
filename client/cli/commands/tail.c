#include "client/cli/arguments.h"
#include "client/cli/commands/commands.h"
#include "client/cli/drawing.h"
#include "client/cli/follow.h"
#include "client/cli/scrollback.h"

/* Faster than anyone reads, and it leaves a shared bus to others. */
#define INTERVAL (40 * MSEC)

struct tail {
	const struct invocation *call;
	struct drawing drawing;
	struct scrollback scrollback;
};

static int feed(void *data, const char *bytes, size_t size, bool at_end, size_t *used,
		struct problem *why)
{
	struct tail *tail = data;

	(void)why;
	*used = scrollback_feed(&tail->scrollback, bytes, size, at_end);
	return *used > 0;
}

/* Drawn whole each time, so that it survives a restart of the daemon or another's clear. */
static int show(void *data, struct problem *why)
{
	const struct tail *tail = data;
	const char *lines[SCROLLBACK_LINES];
	size_t count = scrollback_lines(&tail->scrollback, lines);
	struct olectl_screen *screen = drawing_begin(&tail->drawing);
	struct olectl_item *log = olectl_add_log(olectl_screen_root(screen));

	(void)why;
	olectl_item_set_id(log, "log");
	olectl_item_set_lines(log, lines, count);
	olectl_item_set_wrap(log, !arguments_option(tail->call, "no-wrap"));
	drawing_set_font(&tail->drawing, log);
	return drawing_finish(tail->call, screen);
}

static int run_tail(const struct invocation *call, struct problem *why)
{
	struct tail tail = { .call = call };
	struct follower follower = {
		.data = &tail,
		.most_bytes = SCROLLBACK_LINE_BYTES,
		.interval = INTERVAL,
		.feed = feed,
		.show = show,
	};
	int result = drawing_read(call, &tail.drawing, why);

	return result < 0 ? result : follow_input(call, &follower, why);
}

static const struct option_spec tail_options[] = {
	{ DRAWING_FONT_OPTION },
	{ DRAWING_SIZE_OPTION },
	{ "no-wrap", NULL, "cut long lines at the edge" },
	{ 0 },
};

const struct command tail_command = {
	.name = "tail",
	.summary = "follow lines of text on standard input",
	.details = "Colours are dropped, and a carriage return starts its line again.\n"
		   "    journalctl -f -o cat | oledctl tail\n",
	.options = { tail_options, drawing_options },
	.run = run_tail,
};
