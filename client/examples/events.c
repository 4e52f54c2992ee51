/* Prints power changes and button presses from a poll() loop, until the daemon stops. */
#include <olectl.h>
#include <poll.h>
#include <stdio.h>

static void print_event(const struct olectl_event *event, void *data)
{
	FILE *out = data;

	if (event->type == OLECTL_EVENT_POWER)
		fprintf(out, "power %s\n", olectl_power_name(event->power));
	else if (event->type == OLECTL_EVENT_BUTTON)
		fprintf(out, "button %s\n", event->button);
	fflush(out);
}

int main(void)
{
	struct olectl *oled = olectl_new(NULL);

	if (!oled)
		return 1;

	int result = olectl_watch(oled, false, print_event, stdout);
	while (result == 0) {
		/* A program's own descriptors would go beside this one. */
		struct pollfd ready = { .fd = olectl_get_fd(oled), .events = POLLIN };

		if (poll(&ready, 1, -1) > 0)
			result = olectl_dispatch(oled, 0);
	}
	fprintf(stderr, "%s\n", olectl_error_message(oled));
	olectl_free(oled);
	return 1;
}
