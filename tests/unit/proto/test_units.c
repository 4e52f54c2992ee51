#include "proto/units.h"

#include <errno.h>

#include "unit.h"

static struct problem why;

/* The message quotes what was typed. */
#define assert_all_refused(parse, out, ...)                                                        \
	do {                                                                                       \
		static const char *const texts[] = { __VA_ARGS__ };                                \
		for (size_t n = 0; n < COUNT_OF(texts); n++) {                                     \
			if (parse(texts[n], out, &why) != -EINVAL)                                 \
				fail_msg("\"%s\" was accepted", texts[n]);                         \
			assert_contains(why.message, texts[n]);                                    \
		}                                                                                  \
	} while (0)

#define assert_all_give(parse, out, expected, ...)                                                 \
	do {                                                                                       \
		static const char *const texts[] = { __VA_ARGS__ };                                \
		for (size_t n = 0; n < COUNT_OF(texts); n++)                                       \
			if (parse(texts[n], out, &why) != 0 || *(out) != (expected))               \
				fail_msg("\"%s\" was misread", texts[n]);                          \
	} while (0)

TEST(durations_as_people_write_them)
{
	nsec_t time;
	assert_all_give(units_parse_duration, &time, 300 * SECOND, "5 min", "5m", "300", "5MIN",
			"5 Minutes", "300s", "300\tsec", "4m60s");
	assert_all_give(units_parse_duration, &time, 90 * MINUTE, "1h30m", "1 hour 30 min", "1.5h");
	assert_all_give(units_parse_duration, &time, 700 * MSEC, "700ms", "0.7", ".7s",
			"700000 µs");
	assert_all_give(units_parse_duration, &time, 3650 * 24 * HOUR, "3650d");
	assert_all_give(units_parse_duration, &time, NEVER, "never", "NEVER", "0", "0s", "off");
}

TEST(a_duration_in_doubt_is_refused)
{
	nsec_t time;
	assert_all_refused(units_parse_duration, &time, "", "min", "-5s", "1h30", "1 000", "1,5s",
			   "1.2.3", "1e3", "inf", "0x10", "5 mon", "no none", "3651d",
			   "99999999999999999999999h");
}

TEST(a_duration_is_written_in_its_largest_exact_unit)
{
	static const struct {
		nsec_t time;
		const char *text;
	} cases[] = {
		{ NEVER, "never" },        { 48 * HOUR, "2d" },    { HOUR, "1h" },
		{ 90 * MINUTE, "90min" },  { 61 * SECOND, "61s" }, { 1500 * MSEC, "1500ms" },
		{ 1200 * USEC, "1200us" }, { 1, "1ns" },
	};
	for (size_t n = 0; n < COUNT_OF(cases); n++) {
		char text[32];
		nsec_t time;
		units_format_duration(cases[n].time, text, sizeof(text));
		assert_string_equal(text, cases[n].text);
		assert_int_equal(units_parse_duration(text, &time, &why), 0);
		assert_int_equal(time, cases[n].time);
	}
}

TEST(clock_rates)
{
	uint32_t hertz;
	assert_all_give(units_parse_hertz, &hertz, 8000000, "8MHz", "8 mhz", "8M", "8000000",
			"8000kHz");
	assert_all_give(units_parse_hertz, &hertz, 400000, "400k", "0.4 MHz", "400000 Hz");
	assert_all_give(units_parse_hertz, &hertz, 4100000, "4.1MHz");
	assert_all_refused(units_parse_hertz, &hertz, "", "0", "fast", "-1", "8 000 000", "5000MHz",
			   "8MB");
}

TEST(yes_and_no)
{
	bool yes;
	assert_all_give(units_parse_bool, &yes, true, "yes", "ON", "True", "1");
	assert_all_give(units_parse_bool, &yes, false, "no", "Off", "FALSE", "0");
	assert_all_refused(units_parse_bool, &yes, "", "ye", "2", "on true");
}

TEST(bytes_are_always_hexadecimal)
{
	uint8_t byte;
	assert_all_give(units_parse_byte, &byte, 0x3c, "0x3c", "0X3C", "3c", "3Ch", "03CH");
	assert_all_give(units_parse_byte, &byte, 0x10, "10");
	assert_all_refused(units_parse_byte, &byte, "", "0x", "100", "-1", "h", "3c 3d",
			   "10000003c");
}

static int parse_offset(const char *text, int *out, struct problem *problem)
{
	return units_parse_int(text, 0, 131, out, problem);
}

TEST(whole_numbers_are_never_octal)
{
	int number;
	assert_all_give(parse_offset, &number, 28, "28", "028", "0x1c", "0X1C");
	assert_all_give(parse_offset, &number, 131, "131");
	assert_all_refused(parse_offset, &number, "", "132", "-1", "1c", "2.5", "4294967297");
	assert_contains(why.message, "0 to 131");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(durations_as_people_write_them),
		cmocka_unit_test(a_duration_in_doubt_is_refused),
		cmocka_unit_test(a_duration_is_written_in_its_largest_exact_unit),
		cmocka_unit_test(clock_rates),
		cmocka_unit_test(yes_and_no),
		cmocka_unit_test(bytes_are_always_hexadecimal),
		cmocka_unit_test(whole_numbers_are_never_octal),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
