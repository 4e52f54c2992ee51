#include "client/cli/drawing.h"

#include "client/cli/arguments.h"

enum { LARGEST_SIZE = 1024 };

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
