#include "config/library.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/embedded.h"
#include "proto/quota.h"
#include "proto/suggest.h"

extern const struct embedded_file builtin_profiles[];

struct model {
	char name[LIMIT_NAME_BYTES + 1];
	char *path;               /* of the user's file, if there is one */
	const char *builtin_text; /* if there is one */
};

struct library {
	struct problem trouble; /* with the folder, which might hold a file for any model */
	size_t count;
	struct model models[LIBRARY_MAX_MODELS];
	const char *names[LIBRARY_MAX_MODELS + 1];
};

static int find(const struct library *library, const char *name)
{
	for (size_t i = 0; i < library->count; i++)
		if (strcasecmp(library->models[i].name, name) == 0)
			return (int)i;
	return -1;
}

static struct model *find_or_add(struct library *library, const char *name, size_t size)
{
	struct model wanted = { .name = "" };

	for (size_t i = 0; i < size && i < LIMIT_NAME_BYTES; i++)
		wanted.name[i] = (char)tolower((unsigned char)name[i]);
	int index = find(library, wanted.name);
	if (index >= 0)
		return &library->models[index];
	if (library->count == LIBRARY_MAX_MODELS)
		return NULL;
	library->models[library->count] = wanted;
	return &library->models[library->count++];
}

static void add_user_models(struct library *library, const char *folder)
{
	DIR *listing = folder ? opendir(folder) : NULL;
	if (!listing) {
		if (folder && errno != ENOENT && errno != ENOTDIR)
			problem_set(&library->trouble, errno,
				    "cannot look for profiles in %s (%s); make it readable", folder,
				    strerror(errno));
		return;
	}

	for (const struct dirent *file; (file = readdir(listing));) {
		const char *extension = strrchr(file->d_name, '.');
		if (file->d_name[0] == '.' || !extension || strcasecmp(extension, ".conf") != 0)
			continue;
		struct model *model =
			find_or_add(library, file->d_name, (size_t)(extension - file->d_name));
		char path[PATH_MAX];
		snprintf(path, sizeof path, "%s/%s", folder, file->d_name);
		if (!model)
			problem_set(&library->trouble, E2BIG,
				    "more than the limit of %d models; remove some from %s",
				    LIBRARY_MAX_MODELS, folder);
		else if (!model->path)
			model->path = strdup(path);
	}
	closedir(listing);
}

static int compare_models(const void *a, const void *b)
{
	return strcmp(((const struct model *)a)->name, ((const struct model *)b)->name);
}

struct library *library_create(const char *folder)
{
	struct library *library = calloc(1, sizeof *library);
	if (!library)
		return NULL;

	for (const struct embedded_file *file = builtin_profiles; file->name; file++) {
		struct model *model = find_or_add(library, file->name, strlen(file->name));
		if (model)
			model->builtin_text = file->text;
	}
	add_user_models(library, folder);
	qsort(library->models, library->count, sizeof library->models[0], compare_models);
	for (size_t i = 0; i < library->count; i++)
		library->names[i] = library->models[i].name;
	return library;
}

void library_destroy(struct library *library)
{
	for (size_t i = 0; library && i < library->count; i++)
		free(library->models[i].path);
	free(library);
}

const char *const *library_models(const struct library *library)
{
	return library->names;
}

static int read_file(const struct model *model, bool builtin, struct ini *ini, struct problem *why)
{
	char label[sizeof model->name + 32];
	snprintf(label, sizeof label, "built-in profile %s", model->name);
	int result = builtin ? ini_parse(ini, label, model->builtin_text,
					 strlen(model->builtin_text), why)
			     : ini_read(ini, model->path, why);
	if (result < 0)
		return result;

	for (size_t i = 0; i < ini->count; i++)
		if (!ini->entries[i].key)
			return ini_refuse(&ini->entries[i], why,
					  "a profile has no sections; remove this line");
	return ini_check_repeats(ini->entries, ini->count, why);
}

static const struct ini_entry *base_of(const struct ini *ini)
{
	for (size_t i = 0; i < ini->count; i++)
		if (strcmp(ini->entries[i].key, "based_on") == 0)
			return &ini->entries[i];
	return NULL;
}

/* A controller's name alone fits several sizes, and none is nearer than another. */
static int refuse_model(const struct library *library, const struct ini_entry *asker,
			struct problem *why)
{
	const char *begun[LIBRARY_MAX_MODELS + 1] = { NULL };
	struct suggestion mend = { "`oledd --list-models` lists them" };
	size_t count = 0;

	for (const char *const *name = library->names; *name; name++)
		if (asker->value[0] && strncasecmp(*name, asker->value, strlen(asker->value)) == 0)
			begun[count++] = *name;
	if (count > 1)
		mend = suggest_mend("", begun);
	else if (suggest_nearest(asker->value, library->names))
		mend = suggest_mend(asker->value, library->names);
	return ini_refuse(asker, why, "there is no model \"%.64s\"; %s", asker->value, mend.text);
}

int library_read(const struct library *library, const struct ini_entry *asker,
		 struct lineage *lineage, struct problem *why)
{
	const struct model *child = NULL;
	bool builtin = false;

	lineage->count = 0;
	if (library->trouble.message[0])
		return ini_refuse(asker, why, "%s", library->trouble.message);
	while (asker) {
		int index = find(library, asker->value);
		if (index < 0)
			return refuse_model(library, asker, why);
		if (lineage->count == LIBRARY_MAX_DEPTH)
			return ini_refuse(asker, why,
					  "these profiles are based on each other in a "
					  "circle, or more than %d deep",
					  LIBRARY_MAX_DEPTH);

		/* A user's file amends the built-in one of its name, but not that one's heirs. */
		const struct model *model = &library->models[index];
		builtin = model->builtin_text && (builtin || model == child || !model->path);
		if (!builtin && !model->path)
			return problem_no_memory(why);

		struct ini *ini = &lineage->files[lineage->count].ini;
		lineage->files[lineage->count++].model = model->name;
		int result = read_file(model, builtin, ini, why);
		if (result < 0)
			return result;
		asker = base_of(ini);
		child = model;
	}
	return 0;
}

void library_release(struct lineage *lineage)
{
	while (lineage->count)
		ini_release(&lineage->files[--lineage->count].ini);
}
