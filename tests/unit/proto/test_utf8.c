#include "proto/utf8.h"

#include "unit.h"

TEST(the_first_and_last_character_of_each_length)
{
	static const struct {
		uint32_t character;
		const char *bytes;
	} cases[] = {
		{ 0x7f, "\x7f" },
		{ 0x80, "\xc2\x80" },
		{ 0x7ff, "\xdf\xbf" },
		{ 0x800, "\xe0\xa0\x80" },
		{ 0xd7ff, "\xed\x9f\xbf" },
		{ 0xe000, "\xee\x80\x80" },
		{ 0xffff, "\xef\xbf\xbf" },
		{ 0x10000, "\xf0\x90\x80\x80" },
		{ 0x10ffff, "\xf4\x8f\xbf\xbf" },
	};
	for (size_t n = 0; n < COUNT_OF(cases); n++) {
		size_t size = strlen(cases[n].bytes);
		char bytes[4];
		uint32_t character;
		assert_int_equal(utf8_encode(cases[n].character, bytes), size);
		assert_memory_equal(bytes, cases[n].bytes, size);
		assert_int_equal(utf8_decode(bytes, size, &character), size);
		assert_int_equal(character, cases[n].character);
		assert_int_equal(utf8_decode(bytes, size - 1, &character), 0);
	}
}

TEST(overlong_forms_surrogates_and_stray_bytes_are_refused)
{
	static const char *const texts[] = {
		"\x80",
		"\xc0\x80",
		"\xc1\xbf",
		"\xe0\x9f\xbf",
		"\xf0\x8f\xbf\xbf",
		"\xed\xa0\x80",
		"\xed\xbf\xbf",
		"\xf4\x90\x80\x80",
		"\xf8\x88\x80\x80\x80",
		"\xc3(",
		"\xff",
	};
	for (size_t n = 0; n < COUNT_OF(texts); n++) {
		uint32_t character;
		assert_int_equal(utf8_decode(texts[n], strlen(texts[n]), &character), 0);
	}
}

TEST(what_could_steer_a_terminal_is_spelled_out)
{
	/* The last is U+202E, which turns the text after it round. */
	static const char text[] = { '\x1b', '\n',   '\x7f', '\xb0', '\xc2',
				     '\x9b', '\xe2', '\x80', '\xae', 0 };
	char out[64];
	assert_string_equal(utf8_printable(out, sizeof(out), text),
			    "\\x1b\\x0a\\x7f\\xb0\\u009b\\u202e");
	assert_string_equal(utf8_printable(out, sizeof(out), "41 °C %s"), "41 °C %s");
}

TEST(a_short_buffer_cuts_between_characters)
{
	char out[5];
	assert_string_equal(utf8_printable(out, sizeof(out), "aéé"), "aé");
	assert_string_equal(utf8_printable(out, sizeof(out), "a\nb"), "a");
	assert_string_equal(utf8_printable(out, sizeof(out), "abcde"), "abcd");
	assert_string_equal(utf8_printable(out, 1, "a"), "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_first_and_last_character_of_each_length),
		cmocka_unit_test(overlong_forms_surrogates_and_stray_bytes_are_refused),
		cmocka_unit_test(what_could_steer_a_terminal_is_spelled_out),
		cmocka_unit_test(a_short_buffer_cuts_between_characters),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
