/* Stands in for libFuzzer in an ordinary build: runs a target on each file of a folder. */
#include <glob.h>

#include "fuzz.h"
#include "proto/textfile.h"

int main(int argc, char **argv)
{
	char pattern[4096];
	glob_t seeds;
	REQUIRE(argc == 2);
	snprintf(pattern, sizeof(pattern), "%s/*", argv[1]);
	REQUIRE(glob(pattern, 0, NULL, &seeds) == 0);

	for (size_t n = 0; n < seeds.gl_pathc; n++) {
		char *bytes;
		size_t size;
		struct problem why;
		fprintf(stderr, "%s\n", seeds.gl_pathv[n]);
		REQUIRE(textfile_read_raw(seeds.gl_pathv[n], 1 << 20, &bytes, &size, &why) == 0);
		LLVMFuzzerTestOneInput((const uint8_t *)bytes, size);
		free(bytes);
	}
	globfree(&seeds);
	return 0;
}
