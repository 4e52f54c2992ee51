#include "proto/fields.h"

#include <errno.h>

#include "unit.h"

static struct problem why;
static cJSON *parsed;

/* Lasts until the next call. */
static const cJSON *json(const char *text)
{
	cJSON_Delete(parsed);
	parsed = cJSON_Parse(text);
	return parsed;
}

TEST(names_are_case_sensitive_and_null_is_absent)
{
	const cJSON *object = json("{\"OP\":1,\"x\":null,\"y\":false}");
	assert_null(fields_get(object, "op"));
	assert_null(fields_get(object, "x"));
	assert_true(cJSON_IsFalse(fields_get(object, "y")));
	assert_null(fields_get(NULL, "x"));
}

TEST(an_unknown_field_is_named_with_its_mend)
{
	static const char *const known[] = { "text", "font", NULL }, *const none[] = { NULL };
	assert_int_equal(fields_check_known(json("{\"font\":1}"), "", known, &why), 0);
	assert_int_equal(fields_check_known(json("{\"txet\":1}"), "items[2]", known, &why),
			 -EINVAL);
	assert_string_equal(why.field, "items[2].txet");
	assert_string_equal(why.message, "items[2].txet: unknown field; did you mean \"text\"?");
	assert_int_equal(fields_check_known(json("{\"a\\n\":1}"), "", none, &why), -EINVAL);
	assert_string_equal(why.message, "a\\x0a: unknown field; leave it out");
	assert_int_equal(fields_check_known(json("[1]"), "item", known, &why), -EINVAL);
}

TEST(an_integer_is_whole_in_range_and_a_number)
{
	static const char *const bad[] = { "101",        "-1",    "1.9",  "true",
					   "4294967297", "1e300", "\"5\"" };
	int64_t number = 7;
	for (size_t n = 0; n < COUNT_OF(bad); n++) {
		assert_int_equal(fields_int(json(bad[n]), "priority", 0, 100, &number, &why),
				 -EINVAL);
		assert_contains(why.message, "priority: must be a whole number from 0 to 100");
	}
	assert_contains(why.message, "without quotes");
	assert_int_equal(fields_int(NULL, "priority", 0, 100, &number, &why), 0);
	assert_int_equal(number, 7);
	assert_int_equal(fields_int(json("1e2"), "priority", 0, 100, &number, &why), 0);
	assert_int_equal(number, 100);
	assert_int_equal(fields_int(json("4294967297"), "ttl_ms", 0, INT64_MAX, &number, &why), 0);
	assert_int_equal(number, 4294967297);
	assert_int_equal(
		fields_int(json("9223372036854775808"), "ttl_ms", 0, INT64_MAX, &number, &why),
		-EINVAL);
}

TEST(no_type_passes_for_another)
{
	bool flag = false;
	double number = 0;
	const char *text = NULL;
	assert_int_equal(fields_bool(json("1"), "wake", &flag, &why), -EINVAL);
	assert_int_equal(fields_number(json("\"1\""), "value", &number, &why), -EINVAL);
	assert_int_equal(fields_string(json("1"), "text", &text, &why), -EINVAL);
	assert_true(!flag && number == 0 && !text);

	assert_int_equal(fields_bool(json("true"), "wake", &flag, &why), 0);
	assert_int_equal(fields_number(json("-2.5"), "value", &number, &why), 0);
	assert_int_equal(fields_string(json("\"\""), "text", &text, &why), 0);
	assert_true(flag && number == -2.5 && !*text);
}

TEST(a_name_has_1_to_64_bytes)
{
	for (size_t size = 0; size <= 65; size++) {
		char quoted[68] = "\"";
		const char *name;
		memset(quoted + 1, 'n', size);
		quoted[size + 1] = '"';
		assert_int_equal(fields_name(json(quoted), "screen", &name, &why),
				 size == 0 || size == 65 ? -EINVAL : 0);
	}
}

TEST(a_word_gives_its_index_or_the_choices)
{
	static const char *const words[] = { "on", "standby", "off", NULL };
	int index = -1;
	assert_int_equal(fields_word(json("\"off\""), "state", words, &index, &why), 0);
	assert_int_equal(index, 2);
	assert_int_equal(fields_word(json("\"dark\""), "state", words, &index, &why), -EINVAL);
	assert_string_equal(why.message,
			    "state: \"dark\" is unknown; use one of: on, standby, off");
	assert_int_equal(fields_word(json("2"), "state", words, &index, &why), -EINVAL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(names_are_case_sensitive_and_null_is_absent),
		cmocka_unit_test(an_unknown_field_is_named_with_its_mend),
		cmocka_unit_test(an_integer_is_whole_in_range_and_a_number),
		cmocka_unit_test(no_type_passes_for_another),
		cmocka_unit_test(a_name_has_1_to_64_bytes),
		cmocka_unit_test(a_word_gives_its_index_or_the_choices),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
