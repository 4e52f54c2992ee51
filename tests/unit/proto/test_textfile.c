#include "proto/textfile.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "unit.h"

#define assert_decodes(bytes, expected) check_decoding(bytes, sizeof(bytes) - 1, expected)

static struct problem why;

static void check_decoding(const char *bytes, size_t size, const char *expected)
{
	char *text;
	assert_int_equal(textfile_decode(bytes, size, &text, &why), 0);
	assert_string_equal(text, expected);
	free(text);
}

TEST(every_encoding_and_line_end_gives_the_same_text)
{
	assert_decodes("x°\ny", "x°\ny");
	assert_decodes("\xef\xbb\xbfx°\r\ny", "x°\ny");
	assert_decodes("x°\ry", "x°\ny");
	assert_decodes("\xff\xfex\0\xb0\0\r\0\n\0y\0", "x°\ny");
	assert_decodes("\xfe\xff\0x\0\xb0\0\r\0\n\0y", "x°\ny");
	assert_decodes("x\0\xb0\0\n\0y\0", "x°\ny");
	assert_decodes("\0x\0\xb0\0\n\0y", "x°\ny");
}

TEST(the_shortest_files)
{
	assert_decodes("", "");
	assert_decodes("x", "x");
	assert_decodes("\xff\xfe", "");
	assert_decodes("\xef\xbb\xbf", "");
}

TEST(surrogates_are_joined_or_replaced)
{
	assert_decodes("\xff\xfe\x3d\xd8\x00\xde", "\xf0\x9f\x98\x80");
	assert_decodes("\xff\xfe\x00\xdex\0\x3d\xd8", "\xef\xbf\xbdx\xef\xbf\xbd");
}

TEST(a_legacy_code_page_passes_through)
{
	assert_decodes("# 21\xb0\n", "# 21\xb0\n");
}

TEST(binary_is_refused)
{
	char *text;
	assert_int_equal(textfile_decode("ab\0c", 4, &text, &why), -EINVAL);
	assert_contains(why.message, "UTF-8");
	assert_int_equal(textfile_decode("\xff\xfe\0\0x\0\0\0", 8, &text, &why), -EINVAL);
}

TEST(a_file_is_replaced_whole_and_read_up_to_the_limit)
{
	char folder[] = "/tmp/oledd-test-XXXXXX", path[64], long_text[10001] = "", *text;
	struct stat status;
	snprintf(path, sizeof(path), "%s/file", mkdtemp(folder));
	memset(long_text, 'x', 10000);

	assert_int_equal(textfile_read(path, 10, &text, &why), -ENOENT);
	assert_int_equal(textfile_read(folder, 10, &text, &why), -EISDIR);
	assert_int_equal(textfile_replace(path, "old", 3, 0600, &why), 0);
	assert_int_equal(textfile_replace(path, long_text, 10000, 0640, &why), 0);
	assert_int_equal(stat(path, &status), 0);
	assert_int_equal(status.st_mode & 0777, 0640);

	assert_int_equal(textfile_read(path, 9999, &text, &why), -E2BIG);
	assert_contains(why.message, "9999 bytes");
	assert_int_equal(textfile_read(path, 10000, &text, &why), 0);
	assert_string_equal(text, long_text);
	free(text);

	/* A replacement that fails leaves no draft, so the folder can be removed. */
	assert_int_equal(unlink(path) | mkdir(path, 0700), 0);
	assert_int_equal(textfile_replace(path, "new", 3, 0600, &why), -EISDIR);
	assert_int_equal(rmdir(path) | rmdir(folder), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_encoding_and_line_end_gives_the_same_text),
		cmocka_unit_test(the_shortest_files),
		cmocka_unit_test(surrogates_are_joined_or_replaced),
		cmocka_unit_test(a_legacy_code_page_passes_through),
		cmocka_unit_test(binary_is_refused),
		cmocka_unit_test(a_file_is_replaced_whole_and_read_up_to_the_limit),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
