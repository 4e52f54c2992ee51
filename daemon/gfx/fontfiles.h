/* Finds a font's file by listing the font folders. A name never becomes part of a path. */
#pragma once

#include <limits.h>

#include "proto/basics.h"

struct font_search {
	char path[PATH_MAX];        /* of the font, if found */
	char nearest[NAME_MAX + 1]; /* if not: a name much like it, or "" */
};

/* `folders` has colons between them. A font's name is its file's, without the extension. */
bool fontfiles_find(const char *folders, const char *name, struct font_search *search);

/* Case, spaces, hyphens and a final "Regular" do not count. */
bool fontfiles_same_name(const char *a, const char *b);
