#include "scratch.h"

#include <ftw.h>
#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>

#include "fuzz.h"

static char folder[PATH_MAX];

static int remove_entry(const char *path, __attribute__((unused)) const struct stat *status,
			__attribute__((unused)) int type, __attribute__((unused)) struct FTW *place)
{
	return remove(path);
}

static void remove_folder(void)
{
	nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_folder(void)
{
	if (!folder[0]) {
		const char *parent = getenv("TMPDIR");
		snprintf(folder, sizeof(folder), "%s/oledd-fuzz-XXXXXX", parent ? parent : "/tmp");
		REQUIRE(mkdtemp(folder));
		atexit(remove_folder);
	}
	return folder;
}

const char *scratch_path(const char *name)
{
	static char path[PATH_MAX];
	snprintf(path, sizeof(path), "%s/%s", scratch_folder(), name);
	return path;
}

void scratch_write(const char *name, const void *bytes, size_t size)
{
	char parent[PATH_MAX];
	snprintf(parent, sizeof(parent), "%s", scratch_path(name));
	mkdir(dirname(parent), 0700);

	FILE *file = fopen(scratch_path(name), "w");
	REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}
