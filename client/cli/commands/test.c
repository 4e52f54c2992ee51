#include <stdio.h>

#include "client/cli/card.h"
#include "client/cli/commands/commands.h"
#include "client/cli/drawing.h"

enum { CARD_PRIORITY = 100 };
#define CARD_LIFETIME MINUTE

static int run_test(const struct invocation *call, struct problem *why)
{
	struct drawing drawing;
	int width = 0, height = 0;
	int result = drawing_read(call, &drawing, why);

	if (result == 0)
		result = drawing_panel_size(call, &width, &height);
	if (result < 0)
		return result;
	if (!drawing.screen)
		drawing.screen = "test";
	if (drawing.priority < 0)
		drawing.priority = CARD_PRIORITY;
	if (drawing.lifetime == 0)
		drawing.lifetime = CARD_LIFETIME;

	struct olectl_screen *screen = drawing_begin(&drawing);
	card_add(olectl_screen_root(screen), width, height);
	result = drawing_finish(call, screen);
	if (result < 0)
		return result;
	puts("The panel should now show this:");
	card_describe();
	puts("If it does not, \"sudo oledctl setup\" mends the settings.");
	return 0;
}

const struct command test_command = {
	.name = "test",
	.summary = "show the test card",
	.details = "It is drawn with --screen test --priority 100 --for 1min, so what was showing\n"
		   "comes back.\n",
	.options = { drawing_options },
	.run = run_test,
};
