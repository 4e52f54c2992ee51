#include "client/cli/setup/store.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/cli/setup/daemon.h"
#include "proto/textfile.h"

enum { LARGEST_CONFIG = 4 << 20, NAME_BYTES = sizeof(((struct plan *)0)->name) };

/* With no-break spaces, which the daemon takes for blanks. */
#define BLANKS " \t\xc2\xa0"

static void read_header(const char *line, char name[static NAME_BYTES])
{
	line += 1 + strspn(line + 1, BLANKS);
	line += strcspn(line, BLANKS "]\n");
	line += strspn(line, BLANKS "\"'");

	int length = (int)strcspn(line, BLANKS "\"']\n");
	snprintf(name, NAME_BYTES, "%.*s", length ? length : NAME_BYTES, length ? line : "main");
}

/* The section ends with its last key: comments after that belong to what follows. */
static void find_section(struct store *store, struct plan *plan)
{
	bool inside = false;

	store->start = store->end = strlen(store->text);
	for (const char *line = store->text, *next; *line; line = next) {
		const char *first = line + strspn(line, BLANKS);
		char name[NAME_BYTES];

		next = strchr(line, '\n') ? strchr(line, '\n') + 1 : line + strlen(line);
		if (*first == '[') {
			if (inside)
				return;
			read_header(first, name);
			if (!plan->name[0])
				memcpy(plan->name, name, sizeof(name));
			inside = strcasecmp(name, plan->name) == 0;
			if (inside)
				store->start = (size_t)(line - store->text);
		}
		if (inside && !strchr("#;\n", *first))
			store->end = (size_t)(next - store->text);
	}
}

int store_open(struct store *store, const char *path, struct plan *plan, struct problem *why)
{
	struct problem reason;

	*store = (struct store){ 0 };
	snprintf(store->path, sizeof(store->path), "%s", path);

	int result = textfile_read(path, LARGEST_CONFIG, &store->text, &reason);
	if (result < 0 && result != -ENOENT)
		return problem_set(why, -result, "%s: %s", path, reason.message);
	if (store->text)
		find_section(store, plan);
	if (!plan->name[0])
		strcpy(plan->name, "main");
	return 0;
}

void store_close(struct store *store)
{
	free(store->text);
}

int store_check_access(const struct store *store, struct problem *why)
{
	char path[PATH_MAX];

	memcpy(path, store->path, sizeof(path));

	char *folder = dirname(path);
	if (access(folder, W_OK) == 0 || (errno == ENOENT && access(dirname(folder), W_OK) == 0))
		return 0;
	return problem_set(why, errno,
			   "cannot write %s (%s): run setup with sudo, or give --config",
			   store->path, strerror(errno));
}

static char *merge(const struct store *store, const struct plan *plan)
{
	const char *old = store->text ? store->text : "format = 1\n";
	size_t start = store->text ? store->start : strlen(old);
	size_t end = store->text ? store->end : start;
	const char *gap = start < end || start == 0 ? "" : old[start - 1] == '\n' ? "\n" : "\n\n";
	char section[PLAN_TEXT_BYTES], *text;

	plan_format(plan, section);
	return asprintf(&text, "%.*s%s%s%s", (int)start, old, gap, section, old + end) < 0 ? NULL
											   : text;
}

/* With the permissions and the owner of `like`, which the service's access may depend on. */
static int write_file(const char *path, const char *text, const char *like, struct problem *why)
{
	struct stat status;
	bool exists = stat(like, &status) == 0;
	int result = textfile_replace(path, text, strlen(text),
				      exists ? status.st_mode & 0777 : 0644, why);

	if (result == 0 && exists && chown(path, status.st_uid, status.st_gid) < 0 &&
	    geteuid() == 0)
		result = problem_set(why, errno, "%s", strerror(errno));
	return result < 0 ? problem_prefix(why, result, "cannot write %s", path) : 0;
}

/* The draft lies beside the config, so that it finds the same profiles and screen files. */
static int check_draft(const struct store *store, const char *text, struct problem *why)
{
	char draft[PATH_MAX + 16];

	snprintf(draft, sizeof(draft), "%s.new%d", store->path, (int)getpid());

	int result = write_file(draft, text, store->path, why);
	if (result < 0)
		return result;
	result = daemon_check_config(draft, why);
	unlink(draft);
	return result < 0 ? problem_prefix(why, result,
					   "%s was left as it is, since oledd would refuse it",
					   store->path)
			  : 0;
}

static void make_folder(const struct store *store)
{
	char path[PATH_MAX];

	memcpy(path, store->path, sizeof(path));

	/* Whatever the umask, the service must be able to enter it. */
	const char *folder = dirname(path);
	if (mkdir(folder, 0755) == 0)
		chmod(folder, 0755);
}

int store_write(const struct store *store, const struct plan *plan, struct problem *why)
{
	char backup[PATH_MAX + 16], target[PATH_MAX];
	char *text = merge(store, plan);

	if (!text)
		return problem_no_memory(why);
	make_folder(store);
	snprintf(backup, sizeof(backup), "%s.old", store->path);

	int result = check_draft(store, text, why);
	if (result == 0 && store_has_section(store))
		result = write_file(backup, store->text, store->path, why);
	/* A config that is a link stays one. */
	if (result == 0)
		result = write_file(realpath(store->path, target) ? target : store->path, text,
				    store->path, why);
	free(text);
	return result;
}
