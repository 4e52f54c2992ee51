/* The order in which patches are written, from where the cursor is. */
#pragma once

#include "chip/cursor.h"
#include "chip/packer.h"
#include "chip/ram.h"

/* Columns count from the edge of the RAM. */
struct route {
	enum mode mode;
	struct span glass; /* its columns in the RAM */
	struct patches patches;
};

/* All of the glass's columns on these pages. */
void route_everything(struct route *route, enum mode mode, struct span glass, struct span pages);

/* A cheap way to write the changes. */
void route_changes(struct route *route, enum mode mode, struct span glass,
		   const struct changes *changes, struct cursor cursor,
		   const struct tariff *tariff);

/* Moves the cursor along the route. `ram` gives the pixels; NULL if the packer only counts. */
void route_follow(const struct route *route, struct cursor *cursor, const struct ram *ram,
		  struct packer *packer);
