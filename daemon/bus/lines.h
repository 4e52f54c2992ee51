/* One panel's lines, and the rules by which panels share them (see struct line_pool in bus.h). */
#pragma once

#include "bus/bus.h"

struct lines;

/* With a `panel`, the lines are that panel's pins and never shared. */
struct lines *lines_create(const struct wiring *wiring, struct line_pool *pool,
			   struct virtual_panel *panel, struct clock *clock);

/* A VDD that is up for other panels' sake stays held, and falls with theirs. */
void lines_destroy(struct lines *lines);

int lines_open(struct lines *lines, struct problem *why);

enum line_level { LINE_NOT_HELD, LINE_LOW, LINE_HIGH_FOR_OTHERS, LINE_HIGH };

enum line_level lines_level(struct lines *lines, enum line_role role);

/* A step of a power sequence: what this panel wants, which others may overrule. */
int lines_want(struct lines *lines, enum line_role role, bool high, struct problem *why);

/*
 * A transfer. Between begin and end no other panel moves a line that this one has, and
 * lines_drive() sets levels directly. Call end even if begin fails.
 */
int lines_begin(struct lines *lines, struct problem *why);
int lines_drive(struct lines *lines, enum line_role role, bool high, struct problem *why);
void lines_end(struct lines *lines);
