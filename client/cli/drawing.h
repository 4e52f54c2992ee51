/* What the commands that draw have in common. */
#pragma once

#include "client/cli/command.h"

#define DRAWING_SCREEN_OPTION "screen", "NAME", "the screen's name, in place of main"
#define DRAWING_WAKE_OPTION "no-wake", NULL, "leave a dimmed or sleeping panel as it is"
#define DRAWING_FONT_OPTION "font", "NAME", "a font's name"
#define DRAWING_SIZE_OPTION "size", "PIXELS", "the line height"

extern const struct option_spec drawing_options[];

struct drawing {
	const char *screen; /* NULL: main */
	int priority;       /* -1: the daemon's default */
	nsec_t lifetime;    /* 0: not given */
	bool no_wake;
	const char *font; /* NULL: the daemon's default */
	int size;         /* 0: the daemon's default */
};

/* Options that the command does not have keep their defaults. */
int drawing_read(const struct invocation *call, struct drawing *drawing, struct problem *why);

const char *drawing_screen_name(const struct drawing *drawing);

/* An empty screen with these options. */
struct olectl_screen *drawing_begin(const struct drawing *drawing);

/* Draws the screen, and frees it. */
int drawing_finish(const struct invocation *call, struct olectl_screen *screen);

/*
 * After a success, tells a person at a terminal why the glass does not show it, if so. `screen` is
 * NULL if the name is not known. Returns `result`.
 */
int drawing_advise(const struct invocation *call, const char *screen, int result);

void drawing_set_font(const struct drawing *drawing, struct olectl_item *item);

int drawing_panel_size(const struct invocation *call, int *width, int *height);
