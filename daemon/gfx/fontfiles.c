#include "gfx/fontfiles.h"

#include <ctype.h>
#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "proto/suggest.h"

enum { DEEPEST_FOLDER = 4 };

static const char *const extensions[] = {
	".pcf.gz", ".pcf", ".bdf", ".otb", ".ttf", ".otf", ".ttc"
};

static bool cut_ending(char *text, const char *ending)
{
	size_t length = strlen(text), ending_length = strlen(ending);

	if (length <= ending_length || strcasecmp(text + length - ending_length, ending) != 0)
		return false;
	text[length - ending_length] = '\0';
	return true;
}

static void simplify(const char *name, char out[NAME_MAX + 1])
{
	size_t length = 0;

	for (; *name && length < NAME_MAX; name++)
		if (*name != ' ' && *name != '-' && *name != '_')
			out[length++] = (char)tolower((unsigned char)*name);
	out[length] = '\0';
	cut_ending(out, "regular");
}

bool fontfiles_same_name(const char *a, const char *b)
{
	char simple_a[NAME_MAX + 1], simple_b[NAME_MAX + 1];

	simplify(a, simple_a);
	simplify(b, simple_b);
	return strcmp(simple_a, simple_b) == 0;
}

/* False if it is no font's file. */
static bool name_of_file(const char *file, char name[NAME_MAX + 1])
{
	snprintf(name, NAME_MAX + 1, "%s", file);
	for (size_t i = 0; i < COUNT_OF(extensions); i++)
		if (cut_ending(name, extensions[i]))
			return true;
	return false;
}

static void note_if_nearer(const char *wanted, const char *name, struct font_search *search)
{
	const char *const words[] = { name, search->nearest[0] ? search->nearest : NULL, NULL };

	if (suggest_nearest(wanted, words) == name)
		snprintf(search->nearest, sizeof search->nearest, "%s", name);
}

/* Searches the folder in search->path, and leaves the font's path there. */
static bool search_folder(const char *wanted, struct font_search *search, int depth)
{
	DIR *folder = depth <= DEEPEST_FOLDER ? opendir(search->path) : NULL;
	size_t length = strlen(search->path);
	const struct dirent *entry;
	bool found = false;

	if (!folder)
		return false;
	while (!found && (entry = readdir(folder))) {
		char name[NAME_MAX + 1];
		if (entry->d_name[0] == '.')
			continue;
		snprintf(search->path + length, sizeof search->path - length, "/%s", entry->d_name);
		if (!name_of_file(entry->d_name, name))
			found = entry->d_type != DT_REG && search_folder(wanted, search, depth + 1);
		else if (fontfiles_same_name(wanted, name))
			found = true;
		else
			note_if_nearer(wanted, name, search);
	}
	closedir(folder);
	return found;
}

bool fontfiles_find(const char *folders, const char *name, struct font_search *search)
{
	search->nearest[0] = '\0';
	while (*folders) {
		size_t length = strcspn(folders, ":");
		snprintf(search->path, sizeof search->path, "%.*s", (int)length, folders);
		if (search_folder(name, search, 0))
			return true;
		folders += length + (folders[length] == ':');
	}
	return false;
}
