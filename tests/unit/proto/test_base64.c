#include "proto/base64.h"

#include <errno.h>
#include <stdlib.h>

#include "unit.h"

static void assert_decodes(const char *text, const void *expected, size_t expected_size)
{
	uint8_t *bytes;
	size_t size;
	assert_int_equal(base64_decode(text, &bytes, &size), 0);
	assert_int_equal(size, expected_size);
	assert_memory_equal(bytes, expected, size);
	free(bytes);
}

static void assert_both_ways(const char *text, const void *bytes, size_t size)
{
	char *encoded = base64_encode(bytes, size);
	assert_string_equal(encoded, text);
	free(encoded);
	assert_decodes(text, bytes, size);
}

TEST(the_vectors_of_rfc_4648)
{
	static const char *const texts[] = { "",         "Zg==",     "Zm8=",    "Zm9v",
					     "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy" };
	for (size_t size = 0; size < COUNT_OF(texts); size++)
		assert_both_ways(texts[size], "foobar", size);
}

TEST(every_digit_has_its_value)
{
	uint8_t counting[48] = { 0 };
	for (int bit = 0; bit < 64 * 6; bit++)
		if (bit / 6 & 32 >> bit % 6)
			counting[bit / 8] |= (uint8_t)(0x80 >> bit % 8);
	assert_both_ways("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
			 counting, sizeof(counting));
}

TEST(padding_is_optional_and_lines_may_break)
{
	assert_decodes("Zm9vYg", "foob", 4);
	assert_decodes("Zm9v\r\nYmE=\n", "fooba", 5);
}

TEST(anything_else_is_refused)
{
	static const char *const texts[] = { "Z", "Zm9vY", "Zm 9v", "Zg==Zg==", "Zm-_", "Zm9\xff" };
	for (size_t n = 0; n < COUNT_OF(texts); n++) {
		uint8_t *bytes;
		size_t size;
		assert_int_equal(base64_decode(texts[n], &bytes, &size), -EINVAL);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_vectors_of_rfc_4648),
		cmocka_unit_test(every_digit_has_its_value),
		cmocka_unit_test(padding_is_optional_and_lines_may_break),
		cmocka_unit_test(anything_else_is_refused),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
