#include "bus/button.h"

#include "bus/locate.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

struct button {
	struct gpio_line *line;
	bool pressed_level;
};

int button_open(const struct line_spec *spec, struct button **button, struct problem *why)
{
	enum gpio_use use = spec->inverted ? GPIO_PULLED_DOWN : GPIO_PULLED_UP;
	struct line_place place;
	struct gpio_line *line = NULL;
	int result = locate_line(spec, &place, why);

	if (result == 0)
		result = locate_take(spec, &place, use, &line, why);
	if (result < 0)
		return result;

	*button = malloc(sizeof(**button));
	if (!*button) {
		gpio_line_release(line);
		return problem_no_memory(why);
	}
	**button = (struct button){ .line = line, .pressed_level = spec->inverted };
	fcntl(gpio_line_fd(line), F_SETFL, O_NONBLOCK);
	return 0;
}

void button_close(struct button *button)
{
	if (button)
		gpio_line_release(button->line);
	free(button);
}

int button_fd(const struct button *button)
{
	return gpio_line_fd(button->line);
}

int button_drain(struct button *button)
{
	/* Room for the kernel's whole queue of 16 events, in either version's format. */
	char events[1024];
	ssize_t size = read(button_fd(button), events, sizeof(events));

	if (size == 0)
		return -ENODEV;
	return size < 0 && errno != EAGAIN && errno != EINTR ? -errno : 0;
}

int button_is_pressed(struct button *button)
{
	int level = gpio_line_get(button->line);

	return level < 0 ? level : level == button->pressed_level;
}
