/* The commands that show a few words: text, notify, qr and progress. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/cli/arguments.h"
#include "client/cli/commands/commands.h"
#include "client/cli/drawing.h"
#include "client/cli/escapes.h"
#include "client/cli/files.h"
#include "proto/quota.h"
#include "proto/textfile.h"

enum { NOTIFY_PRIORITY = 100, FASTEST_MARQUEE = 1000, MARGIN = 2 };
#define NOTIFY_LIFETIME (5 * SECOND)

struct message {
	struct drawing drawing;
	char *text;
	int align, marquee;
};

static int read_piped_text(char **text, struct problem *why)
{
	char *bytes;
	size_t size;
	int result = files_read("-", LIMIT_REQUEST_BYTES, &bytes, &size, why);

	if (result < 0)
		return result;
	result = textfile_decode(bytes, size, text, why);
	free(bytes);
	if (result < 0)
		return problem_prefix(why, result, "standard input");

	escapes_strip(*text);
	for (size = strlen(*text); size > 0 && (*text)[size - 1] == '\n'; size--)
		(*text)[size - 1] = '\0';
	return 0;
}

/* Blanks that nobody sees in a file would push a centred line aside, or shrink the font. */
static void trim_lines(char *text)
{
	char *kept = text;

	for (const char *at = text; *at; at++) {
		while (*at == '\n' && kept > text && isblank((unsigned char)kept[-1]))
			kept--;
		*kept++ = *at;
	}
	while (kept > text && isspace((unsigned char)kept[-1]))
		kept--;
	*kept = '\0';
}

/* The caller frees message->text after a success. */
static int read_message(const struct invocation *call, struct message *message, struct problem *why)
{
	static const char *const alignments[] = { "left", "center", "right", NULL };

	*message = (struct message){ .align = OLECTL_ALIGN_CENTER };

	int result = drawing_read(call, &message->drawing, why);
	if (result == 0)
		result = arguments_choice(call, "align", alignments, &message->align, why);
	if (result == 0)
		result = arguments_int(call, "marquee", 1, FASTEST_MARQUEE, &message->marquee, why);
	if (result < 0)
		return result;

	if (call->word_count == 1 && strcmp(call->words[0], "-") == 0)
		return read_piped_text(&message->text, why);
	message->text = arguments_join(call, 0);
	return message->text ? 0 : problem_no_memory(why);
}

static void set_words(const struct invocation *call, struct olectl_item *item, const char *text)
{
	if (arguments_option(call, "live"))
		olectl_item_set_template(item, text);
	else
		olectl_item_set_text(item, text);
}

static struct olectl_item *add_centred(struct olectl_item *parent, const char *id, const char *text)
{
	struct olectl_item *item = olectl_add_text(parent, text);

	olectl_item_set_id(item, id);
	olectl_item_set_align(item, OLECTL_ALIGN_CENTER);
	olectl_item_set_valign(item, OLECTL_VALIGN_MIDDLE);
	olectl_item_set_ellipsis(item, true);
	return item;
}

static int show_message(const struct invocation *call, const struct message *message)
{
	struct olectl_screen *screen = drawing_begin(&message->drawing);
	struct olectl_item *item = add_centred(olectl_screen_root(screen), "text", NULL);

	trim_lines(message->text);
	set_words(call, item, message->text);
	drawing_set_font(&message->drawing, item);
	olectl_item_set_align(item, (enum olectl_align)message->align);
	if (message->marquee > 0)
		olectl_item_set_marquee(item, message->marquee);
	else
		olectl_item_set_wrap(item, true);
	return drawing_finish(call, screen);
}

static int run_text(const struct invocation *call, struct problem *why)
{
	struct message message;
	int result = read_message(call, &message, why);

	if (result < 0)
		return result;
	result = show_message(call, &message);
	free(message.text);
	return drawing_advise(call, drawing_screen_name(&message.drawing), result);
}

/* A screen belongs to the user who drew it, so a second user's needs another name. */
static int show_notification(const struct invocation *call, struct message message)
{
	char own_name[32];

	if (message.drawing.screen)
		return show_message(call, &message);
	message.drawing.screen = "notify";

	int result = show_message(call, &message);
	if (result != -EACCES)
		return result;
	snprintf(own_name, sizeof(own_name), "notify-%u", (unsigned)geteuid());
	message.drawing.screen = own_name;
	return show_message(call, &message);
}

static int run_notify(const struct invocation *call, struct problem *why)
{
	struct message message;
	int result = read_message(call, &message, why);

	if (result < 0)
		return result;
	if (message.drawing.priority < 0)
		message.drawing.priority = NOTIFY_PRIORITY;
	if (message.drawing.lifetime == 0)
		message.drawing.lifetime = NOTIFY_LIFETIME;
	result = show_notification(call, message);
	free(message.text);
	return drawing_advise(call, NULL, result);
}

static int run_qr(const struct invocation *call, struct problem *why)
{
	struct message message;
	int result = read_message(call, &message, why);

	if (result < 0)
		return result;

	struct olectl_screen *screen = drawing_begin(&message.drawing);
	struct olectl_item *code = olectl_add_qr(olectl_screen_root(screen), NULL);
	olectl_item_set_id(code, "qr");
	olectl_item_set_align(code, OLECTL_ALIGN_CENTER);
	olectl_item_set_valign(code, OLECTL_VALIGN_MIDDLE);
	set_words(call, code, message.text);
	free(message.text);
	result = drawing_finish(call, screen);
	return drawing_advise(call, drawing_screen_name(&message.drawing), result);
}

static int parse_percent(const char *text, double *percent, struct problem *why)
{
	char *end;

	*percent = strtod(text, &end);
	if (end != text && (!*end || strcmp(end, "%") == 0) && *percent >= 0 && *percent <= 100)
		return 0;
	return problem_set(why, USAGE, "\"%.60s\" is not a percentage: give a number from 0 to 100",
			   text);
}

static void add_progress(struct olectl_item *root, double percent, const char *caption)
{
	struct olectl_item *column = olectl_add_column(root);

	olectl_item_set_padding(column, MARGIN);
	olectl_item_set_gap(column, MARGIN);

	struct olectl_item *label = add_centred(column, "label", caption);
	olectl_item_set_wrap(label, true);
	olectl_item_set_grow(label, 5);

	struct olectl_item *bar = olectl_add_bar(column);
	olectl_item_set_id(bar, "bar");
	olectl_item_set_range(bar, 0, 100);
	olectl_item_set_value(bar, percent);
	olectl_item_set_grow(bar, 2);
}

static int run_progress(const struct invocation *call, struct problem *why)
{
	struct drawing drawing;
	double percent;
	char *caption;
	int result = parse_percent(call->words[0], &percent, why);

	if (result == 0)
		result = drawing_read(call, &drawing, why);
	if (result < 0)
		return result;

	/* Rounded down, so that it says 100% only at the end. */
	char *label = arguments_join(call, 1);
	result =
		label ? asprintf(&caption, "%s%s%d%%", label, *label ? " " : "", (int)percent) : -1;
	free(label);
	if (result < 0)
		return problem_no_memory(why);

	struct olectl_screen *screen = drawing_begin(&drawing);
	add_progress(olectl_screen_root(screen), percent, caption);
	free(caption);
	return drawing_finish(call, screen);
}

#define LIVE_OPTION "live", NULL, "fill in live values, such as {hostname}"

static const struct option_spec text_options[] = {
	{ DRAWING_FONT_OPTION },
	{ DRAWING_SIZE_OPTION },
	{ "align", "SIDE", "left, center (the default) or right" },
	{ "marquee", "SPEED", "one line that scrolls, in pixels a second" },
	{ LIVE_OPTION },
	{ 0 },
};

static const struct option_spec qr_options[] = { { LIVE_OPTION }, { 0 } };

const struct command text_command = {
	.name = "text",
	.words = "WORDS|-",
	.summary = "show text, in the largest font that fits",
	.details = "The text stays until it is replaced or cleared. \"-\" reads standard input.\n"
		   "    oledctl text 23°C\n"
		   "    oledctl text --live '{hostname} {ip}'\n",
	.min_words = 1,
	.max_words = ANY_NUMBER,
	.options = { text_options, drawing_options },
	.run = run_text,
};

const struct command notify_command = {
	.name = "notify",
	.words = "WORDS|-",
	.summary = "show text above everything else, for a while",
	.details = "The same as text, with --screen notify --priority 100 --for 5s.\n"
		   "    oledctl notify --for 1min Backup done\n",
	.min_words = 1,
	.max_words = ANY_NUMBER,
	.options = { text_options, drawing_options },
	.run = run_notify,
};

const struct command qr_command = {
	.name = "qr",
	.words = "TEXT|-",
	.summary = "show a QR code",
	.details = "    oledctl qr --live 'http://{ip}/'\n",
	.min_words = 1,
	.max_words = ANY_NUMBER,
	.options = { qr_options, drawing_options },
	.run = run_qr,
};

const struct command progress_command = {
	.name = "progress",
	.words = "PERCENT [LABEL]",
	.summary = "show a progress bar",
	.details = "    oledctl progress 40 Copying\n",
	.min_words = 1,
	.max_words = ANY_NUMBER,
	.options = { drawing_options },
	.run = run_progress,
};
