/* Whole screens: draw, clear and screens. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/cli/arguments.h"
#include "client/cli/commands/commands.h"
#include "client/cli/drawing.h"
#include "client/cli/files.h"
#include "client/cli/output.h"
#include "proto/quota.h"
#include "proto/utf8.h"

/* UTF-16 doubles a file that is within the limit. */
enum { LARGEST_FILE = 2 * LIMIT_REQUEST_BYTES + 2 };
enum { NAME_COLUMNS = 12, PRINTED_NAME_BYTES = 4 * LIMIT_NAME_BYTES + 1 };

static bool is_about_the_file(const struct olectl *oled, int result)
{
	return result == -EINVAL || result == -EBADMSG || result == -E2BIG ||
	       strncmp(olectl_error_message(oled), "line ", 5) == 0;
}

static int run_draw(const struct invocation *call, struct problem *why)
{
	struct drawing drawing;
	char *json = NULL;
	size_t size = 0;
	int result = drawing_read(call, &drawing, why);

	if (result == 0)
		result = files_read(call->words[0], LARGEST_FILE, &json, &size, why);
	if (result < 0)
		return result;

	struct olectl_screen *screen = drawing_begin(&drawing);
	olectl_screen_load(screen, json, size);
	free(json);
	result = drawing_finish(call, screen);
	if (result < 0 && is_about_the_file(call->oled, result))
		return problem_set(why, -result, "%s: %s", files_name(call->words[0]),
				   olectl_error_message(call->oled));
	return drawing_advise(call, drawing.screen, result);
}

static int run_clear(const struct invocation *call, struct problem *why)
{
	const char *screen = arguments_option(call, "screen");

	if (screen && call->word_count > 0)
		return problem_set(why, USAGE, "name the screen once, with or without --screen");
	return olectl_clear(call->oled, call->word_count > 0 ? call->words[0] : screen);
}

/* Gives the name as it will be printed, and returns its length in characters. */
static int printable_name(const char *name, char out[static PRINTED_NAME_BYTES])
{
	int length = 0;

	for (const char *at = utf8_printable(out, PRINTED_NAME_BYTES, name); *at; at++)
		length += (*at & 0xc0) != 0x80;
	return length;
}

static void print_screens(const void *result)
{
	const struct olectl_screen_list *list = result;
	char name[PRINTED_NAME_BYTES];
	int widest = NAME_COLUMNS;

	for (size_t i = 0; list->screens[i]; i++)
		widest = GREATER(widest, printable_name(list->screens[i]->name, name));
	output_line("%-*s %8s %5s %6s %8s  %s", widest, "SCREEN", "PRIORITY", "ITEMS", "UID",
		    "LEFT", "STATE");
	for (size_t i = 0; list->screens[i]; i++) {
		const struct olectl_screen_info *screen = list->screens[i];
		int padding = widest - printable_name(screen->name, name);
		char left[32] = "-";

		if (screen->ttl_ms >= 0)
			snprintf(left, sizeof(left), "%" PRId64 "s", (screen->ttl_ms + 999) / 1000);
		output_line("%s%*s %8d %5d %6" PRId64 " %8s  %s%s", name, padding, "",
			    screen->priority, screen->items, screen->uid, left,
			    screen->visible ? "shown" : "hidden",
			    screen->transient ? ", transient" : "");
	}
}

static int run_screens(const struct invocation *call, struct problem *why)
{
	struct olectl_screen_list *list;
	int result = olectl_list_screens(call->oled, &list);

	return result < 0 ? result : output_result(call, list, print_screens, why);
}

static const struct option_spec clear_options[] = { { DRAWING_SCREEN_OPTION }, { 0 } };

const struct command draw_command = {
	.name = "draw",
	.words = "FILE|-",
	.summary = "show a screen written in JSON",
	.details =
		"The file is a list of items, or an object with \"items\" and, if you like,\n"
		"\"screen\", \"priority\", \"ttl_ms\" and \"wake\". Options override these.\n"
		"    echo '[{\"type\": \"text\", \"id\": \"t\", \"text\": \"41 °C\"}]' | oledctl draw -\n",
	.min_words = 1,
	.max_words = 1,
	.options = { drawing_options },
	.run = run_draw,
};

const struct command clear_command = {
	.name = "clear",
	.words = "[SCREEN]",
	.summary = "remove a screen",
	.details = "What was beneath returns, or the idle screen. For a dark panel, use standby.\n",
	.max_words = 1,
	.options = { clear_options },
	.run = run_clear,
};

const struct command screens_command = {
	.name = "screens",
	.summary = "list the screens, highest priority first",
	.options = { output_json_options },
	.run = run_screens,
};
