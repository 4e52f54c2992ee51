#include "scene/path.h"

#include <stdio.h>

struct path path_member(const char *parent, const char *name)
{
	struct path path;

	snprintf(path.text, sizeof path.text, "%s%s%s", parent, parent[0] ? "." : "", name);
	return path;
}

struct path path_entry(const char *list, int index)
{
	struct path path;

	snprintf(path.text, sizeof path.text, "%s[%d]", list, index);
	return path;
}
