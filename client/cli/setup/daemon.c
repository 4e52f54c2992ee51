#include "client/cli/setup/daemon.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/cli/setup/child.h"

const char *daemon_path(void)
{
	static const char *const places[] = { DAEMON_FROM_BUILT_PROGRAM, DAEMON_FROM_PROGRAM };
	static char path[PATH_MAX];
	char program[PATH_MAX] = "";

	if (readlink("/proc/self/exe", program, sizeof(program) - 1) <= 0)
		return "oledd";
	for (size_t i = 0; i < COUNT_OF(places); i++) {
		snprintf(path, sizeof(path), "%.*s/%s", (int)(strrchr(program, '/') - program),
			 program, places[i]);
		if (access(path, X_OK) == 0)
			return path;
	}
	return "oledd";
}

static int run(const char *config, const char *option, const char *value, char **output,
	       struct problem *why)
{
	const char *const arguments[] = { daemon_path(), "--config", config, option, value, NULL };

	return child_run(arguments, output, why);
}

int daemon_list_models(const char *config, const char *bus, struct models *models,
		       struct problem *why)
{
	char *output, size[16], buses[32], description[128];
	int result = run(config, "--list-models", NULL, &output, why);

	if (result < 0)
		return result;
	models->count = 0;
	for (char *rest = output; rest && models->count < DAEMON_MAX_MODELS;) {
		struct choice *choice = &models->choices[models->count];

		description[0] = '\0';
		if (sscanf(strsep(&rest, "\n"), "%64s %15[0-9x] %31s %127[^\n]", choice->word, size,
			   buses, description) < 3 ||
		    (strcmp(bus, "virtual") != 0 && !strstr(buses, bus)))
			continue;
		snprintf(choice->text, sizeof(choice->text), "%-7s  %s", size, description);
		models->count++;
	}
	free(output);
	return 0;
}

int daemon_show_model(const char *config, const char *model, struct plan *profile,
		      struct problem *why)
{
	char *output, key[32], value[256];
	int result = run(config, "--show-model", model, &output, why);

	if (result < 0)
		return result;
	profile->count = 0;
	for (char *rest = output; rest && profile->count < PLAN_MAX_KEYS;)
		if (sscanf(strsep(&rest, "\n"), "%31s = %255s", key, value) == 2)
			plan_set(profile, key, "%s", value);
	free(output);
	return 0;
}

int daemon_check_config(const char *path, struct problem *why)
{
	int result = run(path, "--check-config", NULL, NULL, why);
	char *place = result < 0 ? strstr(why->message, path) : NULL;

	if (place) {
		place += strlen(path);
		place += strspn(place, ":0123456789");
		place += strspn(place, " ");
		memmove(why->message, place, strlen(place) + 1);
	}
	return result;
}
