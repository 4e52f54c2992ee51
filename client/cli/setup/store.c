#include "client/cli/setup/store.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/cli/output.h"
#include "client/cli/setup/daemon.h"
#include "proto/textfile.h"

static int find_section(struct store *store, struct plan *plan, struct problem *why)
{
	const struct ini_entry *end = store->ini.entries + store->ini.count;
	char name[sizeof(plan->name)];

	for (const struct ini_entry *entry = store->ini.entries; entry < end; entry++) {
		if (entry->key) {
			store->key_count += store->header != NULL;
			continue;
		}
		if (store->header)
			break;
		if (ini_panel_name(entry, name, why) < 0)
			return -EINVAL;
		if (!plan->name[0] || strcasecmp(name, plan->name) == 0) {
			memcpy(plan->name, name, sizeof(name));
			store->header = entry;
		}
	}
	return 0;
}

int store_open(struct store *store, const char *path, struct plan *plan, struct problem *why)
{
	struct problem reason;

	*store = (struct store){ 0 };
	snprintf(store->path, sizeof(store->path), "%s", path);

	int result = textfile_read_raw(path, INI_MAX_BYTES, &store->bytes, &store->size, &reason);
	if (result == 0)
		result = textfile_decode(store->bytes, store->size, &store->text, &reason);
	if (result < 0 && result != -ENOENT)
		return problem_set(why, -result, "%s: %s", path, reason.message);

	result = store->bytes ? ini_parse(&store->ini, path, store->bytes, store->size, why) : 0;
	if (result == 0 && store->ini.count > 0)
		result = find_section(store, plan, why);
	if (!plan->name[0])
		strcpy(plan->name, "main");
	return result;
}

void store_close(struct store *store)
{
	ini_release(&store->ini);
	free(store->text);
	free(store->bytes);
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

void store_print_section(const struct store *store)
{
	output_line("%s already has:", store->path);
	output_line("    [%s]", store->header->value);
	for (const struct ini_entry *key = store->header + 1;
	     key <= store->header + store->key_count; key++)
		output_line("    %s %s= %s", key->key, key->appends ? "+" : "", key->value);
}

bool store_fill_plan(const struct store *store, struct plan *plan)
{
	struct plan filled = *plan;
	struct problem ignored;

	filled.count = 0;
	for (const struct ini_entry *key = store->header + 1;
	     key <= store->header + store->key_count; key++)
		if (key->appends || plan_take(&filled, key->key, key->value, &ignored) < 0)
			return false;
	for (int i = 0; i < plan->count; i++)
		if (plan_take(&filled, plan->entries[i].key, plan->entries[i].value, &ignored) < 0)
			return false;
	*plan = filled;
	return true;
}

static bool agrees(const struct ini_entry *key, const struct plan *plan)
{
	const char *value = plan_get(plan, key->key);

	return value && !key->appends && strcmp(value, key->value) == 0;
}

bool store_holds(const struct store *store, const struct plan *plan)
{
	struct problem ignored;

	if (!store->header || store->key_count != (size_t)plan->count)
		return false;
	for (size_t i = 1; i <= store->key_count; i++)
		if (!agrees(&store->header[i], plan))
			return false;
	return ini_check_repeats(store->header + 1, store->key_count, &ignored) == 0;
}

/* Copies one line, unless `out` is NULL, and returns the next. */
static const char *copy_line(FILE *out, const char *line)
{
	int size = (int)strcspn(line, "\n");

	if (out)
		fprintf(out, "%.*s\n", size, line);
	return line + size + (line[size] == '\n');
}

/* The section ends with its last key: comments after that belong to what follows. */
static void replace_section(FILE *out, const struct store *store, const struct plan *plan)
{
	const struct ini_entry *key = store->header + 1, *end = key + store->key_count;
	const char *line = store->text;
	struct plan unwritten = *plan;

	for (int number = 1; number <= end[-1].line; number++) {
		if (key == end || key->line != number) {
			line = copy_line(out, line);
			continue;
		}
		bool stays = agrees(key, &unwritten);
		line = copy_line(stays ? out : NULL, line);
		if (!stays && plan_get(&unwritten, key->key))
			plan_write_key(&unwritten, key->key, out);
		plan_remove(&unwritten, key++->key);
	}
	for (int i = 0; i < unwritten.count; i++)
		plan_write_key(&unwritten, unwritten.entries[i].key, out);
	fputs(line, out);
}

static void add_section(FILE *out, const struct store *store, const struct plan *plan)
{
	for (const char *line = store->size ? store->text : "format = 1"; *line;)
		line = copy_line(out, line);
	fputc('\n', out);
	plan_write(plan, out);
}

static char *merge(const struct store *store, const struct plan *plan)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return NULL;
	(store->header ? replace_section : add_section)(out, store, plan);

	bool failed = ferror(out);
	if (fclose(out) == 0 && !failed)
		return text;
	free(text);
	return NULL;
}

/* With the permissions and the owner of `like`, which the service's access may depend on. */
static int write_file(const char *path, const char *bytes, size_t size, const char *like,
		      struct problem *why)
{
	struct stat status;
	bool exists = stat(like, &status) == 0;
	int result =
		textfile_replace(path, bytes, size, exists ? status.st_mode & 0777 : 0644, why);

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

	int result = write_file(draft, text, strlen(text), store->path, why);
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
	if (result == 0 && store->header)
		result = write_file(backup, store->bytes, store->size, store->path, why);
	/* A config that is a link stays one. */
	if (result == 0)
		result = write_file(realpath(store->path, target) ? target : store->path, text,
				    strlen(text), store->path, why);
	free(text);
	return result;
}
