#include "parsing.h"

static const struct profile dimmable = { .contrast = 0x3e,
					 .contrast_min = 4,
					 .contrast_max = 0x44 };
static const struct profile fixed = { .contrast = 0x50,
				      .contrast_min = 0x50,
				      .contrast_max = 0x50 };

static void expect_text(const struct settings *settings, enum setting setting, const char *expected)
{
	char text[SETTING_TEXT_BYTES];

	settings_format(settings, setting, text);
	assert_string_equal(text, expected);
}

TEST(the_defaults_are_those_of_the_manual)
{
	static const char *const defaults[SETTING_COUNT] = {
		"0",     "datasheet", "no",   "10min", "25", "never", "drift",
		"never", "never",     "3min", "1min",  "5s", "none",  "status",
	};

	for (enum setting setting = 0; setting < SETTING_COUNT; setting++)
		expect_text(&panel_of(I2C)->settings, setting, defaults[setting]);
}

TEST(every_spelling_is_written_back_in_one_way)
{
	static const struct {
		enum setting setting;
		const char *spellings[7]; /* the first is what is written */
	} rows[] = {
		{ SETTING_ROTATE, { "270", "270°", "270 °" } },
		{ SETTING_BRIGHTNESS, { "40", "40%", "40 %", "040" } },
		{ SETTING_BRIGHTNESS, { "datasheet", "Datasheet" } },
		{ SETTING_INVERT, { "yes", "on", "TRUE", "1" } },
		{ SETTING_DIM_TO, { "0", "0%" } },
		{ SETTING_DIM_AFTER, { "5min", "5 min", "5m", "300", "300s", "5 Minutes" } },
		{ SETTING_DIM_AFTER, { "never", "0", "NEVER", "off" } },
		{ SETTING_OFF_AFTER, { "90min", "1h30m", "1.5h" } },
		{ SETTING_REFRESH_EVERY, { "700ms", "0.7" } },
		{ SETTING_SAVER, { "clock", "Clock" } },
		{ SETTING_QUIET_HOURS,
		  { "23:00-07:00", "23-7", "23:00 – 7:00", "23.00 to 07.00" } },
		{ SETTING_QUIET_HOURS, { "22:30-00:00", "22:30-24:00" } },
		{ SETTING_QUIET_HOURS, { "none", "", "off" } },
		{ SETTING_IDLE_SCREEN, { "blank", "BLANK" } },
	};
	struct settings settings;
	struct problem why;

	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		for (const char *const *text = rows[i].spellings; *text; text++) {
			settings_init(&settings);
			if (settings_parse(&settings, rows[i].setting, *text, &dimmable, &why) < 0)
				fail_msg("%s", why.message);
			expect_text(&settings, rows[i].setting, rows[i].spellings[0]);
		}
	}
}

TEST(keys_reach_their_own_fields)
{
	const struct settings *settings =
		&panel_of(I2C
			  "dim_after = 1\nsaver_after = 2\nstandby_after = 3\noff_after = 4\n"
			  "shift_every = 5\nrefresh_every = 6\nturn_every = 7\nsaver = hardware\n"
			  "quiet_hours = 01:02-03:04")
			 ->settings;
	const nsec_t times[] = { settings->care.dim_after,     settings->care.saver_after,
				 settings->care.standby_after, settings->care.off_after,
				 settings->care.shift_every,   settings->refresh_every,
				 settings->turn_every };

	for (size_t i = 0; i < COUNT_OF(times); i++)
		assert_int_equal(times[i], (nsec_t)(i + 1) * SECOND);
	assert_int_equal(settings->care.saver, SAVER_HARDWARE);
	assert_int_equal(settings->care.quiet_from, 62);
	assert_int_equal(settings->care.quiet_until, 184);
}

TEST(a_refusal_names_the_mend_and_changes_nothing)
{
	static const struct {
		enum setting setting;
		int error;
		const char *text, *mend;
	} rows[] = {
		{ SETTING_ROTATE, EINVAL, "45", "0, 90, 180 or 270" },
		{ SETTING_ROTATE, EINVAL, "-90", "clockwise" },
		{ SETTING_DIM_TO, EINVAL, "255", "0 to 100" },
		{ SETTING_DIM_TO, EINVAL, "0.5", "whole" },
		{ SETTING_BRIGHTNESS, ENOTSUP, "50", "contrast_min" },
		{ SETTING_DIM_AFTER, EINVAL, "1,5h", "10min" },
		{ SETTING_DIM_AFTER, EINVAL, "1h30", "10min" },
		{ SETTING_REFRESH_EVERY, EINVAL, "1ms", "50ms or more" },
		{ SETTING_SAVER, EINVAL, "dirft", "\"drift\"?" },
		{ SETTING_SAVER, ENOTSUP, "hardware", "use drift" },
		{ SETTING_QUIET_HOURS, EINVAL, "11pm-7am", "23:00-07:00" },
		{ SETTING_QUIET_HOURS, EINVAL, "23:00-24:30", "23:00-07:00" },
		{ SETTING_QUIET_HOURS, EINVAL, "23:5-07:00", "23:00-07:00" },
		{ SETTING_QUIET_HOURS, EINVAL, "7-07:00", "two times" },
		{ SETTING_IDLE_SCREEN, EINVAL, "/srv/screen.json", "only the config file" },
	};
	char before[SETTING_TEXT_BYTES];
	struct settings settings;
	struct problem why;

	settings_init(&settings);
	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		settings_format(&settings, rows[i].setting, before);
		assert_int_equal(
			settings_parse(&settings, rows[i].setting, rows[i].text, &fixed, &why),
			-rows[i].error);
		assert_contains(why.message, rows[i].mend);
		expect_text(&settings, rows[i].setting, before);
	}
}

TEST(brightness_stays_within_the_rated_range)
{
	static const struct {
		int percent, lit, dimmed;
	} rows[] = {
		{ 0, 4, 4 }, { 50, 36, 12 }, { 100, 68, 20 }, { BRIGHTNESS_OF_DATASHEET, 62, 19 }
	};
	struct settings settings;

	settings_init(&settings);
	assert_int_equal(settings_contrast(&settings, &fixed, true), 0x50);
	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		settings.brightness = rows[i].percent;
		assert_int_equal(settings_contrast(&settings, &dimmable, false), rows[i].lit);
		assert_int_equal(settings_contrast(&settings, &dimmable, true), rows[i].dimmed);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_defaults_are_those_of_the_manual),
		cmocka_unit_test(every_spelling_is_written_back_in_one_way),
		cmocka_unit_test(keys_reach_their_own_fields),
		cmocka_unit_test(a_refusal_names_the_mend_and_changes_nothing),
		cmocka_unit_test(brightness_stays_within_the_rated_range),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
