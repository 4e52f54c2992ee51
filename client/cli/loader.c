#include "client/cli/loader.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Beside the program in a build folder, and otherwise in its own prefix, wherever that now is. */
static void find_module(char *path, size_t size)
{
	char program[PATH_MAX] = "";
	char *slash = readlink("/proc/self/exe", program, sizeof(program) - 1) > 0
			      ? strrchr(program, '/')
			      : NULL;

	if (!slash) {
		snprintf(path, size, "%s/%s", CODECS_FOLDER, CODECS_FILE);
		return;
	}
	*slash = '\0';
	snprintf(path, size, "%s/%s", program, CODECS_FILE);
	if (access(path, F_OK) < 0)
		snprintf(path, size, "%s/%s/%s", program, CODECS_FOLDER_FROM_PROGRAM, CODECS_FILE);
	if (access(path, F_OK) < 0)
		snprintf(path, size, "%s/%s", CODECS_FOLDER, CODECS_FILE);
}

int loader_open_codecs(const struct codecs **codecs, struct problem *why)
{
	char path[PATH_MAX];

	find_module(path, sizeof(path));

	void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
	*codecs = module ? dlsym(module, "codecs_table") : NULL;
	if (!*codecs)
		return problem_set(why, ENOPKG,
				   "cannot load the image codecs (%s): install oledd again",
				   dlerror());
	return 0;
}
