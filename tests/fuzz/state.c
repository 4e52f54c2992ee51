/* A stored screen, power state or settings file. The wear ledger has a target of its own. */
#include "stage.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	stored_parser *const parsers[] = { stored_parse_settings, stored_parse_screen,
					   stored_parse_power };
	struct stored_file file = { (const char *)data, size, LIMIT_SCREENS - 1, stage_start };
	struct display *display = stage_create();
	struct moment moment = stage_start;

	for (size_t n = 0; n < COUNT_OF(parsers); n++) {
		struct problem why = { 0 };
		if (parsers[n](display, &file, &why) < 0) {
			fuzz_require_reason(&why);
			continue;
		}
		stage_show(display, &moment);
		stage_show(display, &moment);
	}
	stage_require_restorable(display, moment);
	display_destroy(display);
	return 0;
}
