#include "client/cli/drawing.h"

#include <string.h>
#include <unistd.h>

#include "client/cli/arguments.h"
#include "client/cli/output.h"

enum { LARGEST_SIZE = 256, BRIEF_MS = 10000 };

const struct option_spec drawing_options[] = {
	{ DRAWING_SCREEN_OPTION },
	{ "priority", "0-100", "the screen with the highest shows" },
	{ "for", "TIME", "remove the screen after a time, such as 10s or 5min" },
	{ DRAWING_WAKE_OPTION },
	{ 0 },
};

int drawing_read(const struct invocation *call, struct drawing *drawing, struct problem *why)
{
	*drawing = (struct drawing){
		.screen = arguments_option(call, "screen"),
		.priority = -1,
		.no_wake = arguments_option(call, "no-wake") != NULL,
		.font = arguments_option(call, "font"),
	};

	int result = arguments_int(call, "priority", 0, 100, &drawing->priority, why);
	if (result == 0)
		result = arguments_duration(call, "for", &drawing->lifetime, why);
	if (result == 0)
		result = arguments_int(call, "size", 1, LARGEST_SIZE, &drawing->size, why);
	return result;
}

const char *drawing_screen_name(const struct drawing *drawing)
{
	return drawing->screen ? drawing->screen : "main";
}

struct olectl_screen *drawing_begin(const struct drawing *drawing)
{
	struct olectl_screen *screen = olectl_screen_new(drawing->screen);

	if (drawing->priority >= 0)
		olectl_screen_set_priority(screen, drawing->priority);
	if (drawing->lifetime != 0 && drawing->lifetime != NEVER)
		olectl_screen_set_ttl(screen, GREATER(1, drawing->lifetime / MSEC));
	if (drawing->no_wake)
		olectl_screen_set_wake(screen, false);
	return screen;
}

int drawing_finish(const struct invocation *call, struct olectl_screen *screen)
{
	int result = olectl_draw(call->oled, screen);

	olectl_screen_free(screen);
	return result;
}

static void advise_if_dark(struct olectl *oled)
{
	struct olectl_status *status;

	if (olectl_get_status(oled, &status) < 0)
		return;
	if (status->power == OLECTL_POWER_STANDBY || status->power == OLECTL_POWER_OFF)
		output_notice("the panel's power is %s: \"oledctl wake\" lights it",
			      olectl_power_name(status->power));
	olectl_result_free(status);
}

/* Equals take turns and a notification is soon gone, so neither needs a word. */
static void advise_if_covered(struct olectl *oled, const char *name)
{
	struct olectl_screen_list *list;
	const struct olectl_screen_info *cover = NULL;

	if (olectl_list_screens(oled, &list) < 0)
		return;
	for (size_t i = 0; list->screens[i]; i++) {
		const struct olectl_screen_info *screen = list->screens[i];

		if (cover && cover->priority > screen->priority && !strcmp(screen->name, name))
			output_notice(
				"the screen \"%s\" covers this one: clear it, or give --priority %d",
				cover->name, LESSER(cover->priority + 1, 100));
		if (!cover && (screen->ttl_ms < 0 || screen->ttl_ms > BRIEF_MS))
			cover = screen;
	}
	olectl_result_free(list);
}

int drawing_advise(const struct invocation *call, const char *screen, int result)
{
	if (result < 0 || !isatty(STDERR_FILENO))
		return result;
	if (!arguments_option(call, "no-wake"))
		advise_if_dark(call->oled);
	if (screen && !arguments_option(call, "priority"))
		advise_if_covered(call->oled, screen);
	return result;
}

void drawing_set_font(const struct drawing *drawing, struct olectl_item *item)
{
	olectl_item_set_font(item, drawing->font);
	if (drawing->size > 0)
		olectl_item_set_size(item, drawing->size);
}

int drawing_panel_size(const struct invocation *call, int *width, int *height)
{
	struct olectl_status *status;
	int result = olectl_get_status(call->oled, &status);

	if (result < 0)
		return result;
	*width = status->width;
	*height = status->height;
	olectl_result_free(status);
	return 0;
}
