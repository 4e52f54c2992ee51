/* Live values, read from a /proc and a /sys of the test's own. */
#include <ftw.h>
#include <sys/stat.h>
#include <unistd.h>

#include "scene/stage.h"
#include "scene/template.h"

static char root[] = "/tmp/oledd-live-XXXXXX";
static struct live_moment moment = { .now = START };

static void put(const char *name, const char *text)
{
	char path[256];

	snprintf(path, sizeof path, "%s/%s", root, name);
	for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		mkdir(path, 0700);
	}

	FILE *file = fopen(path, "w");
	assert_non_null(file);
	fputs(text, file);
	fclose(file);
}

static void assert_reads(nsec_t after, const char *template, const char *expected)
{
	char text[TEMPLATE_TEXT_BYTES];

	moment.now += after;
	moment.next = NEVER;
	assert_int_equal(template_check(template, &why), 0);
	template_fill(template, context.live, &moment, text);
	assert_string_equal(text, expected);
}

TEST(what_the_machine_lacks_is_a_dash)
{
	assert_reads(0, "{cpu}{load}{temperature}{memory}{uptime}{net_rx}{ip:none0}", "-------");
	put("proc/loadavg", "");
	put("proc/stat", "nonsense");
	put("proc/meminfo", "MemTotal: 100 kB\n");
	assert_reads(HOUR, "{cpu}{load}{memory}", "---");
}

TEST(braces_can_be_written_and_percent_signs_are_plain)
{
	assert_reads(0, "{{cpu}} } %s", "{cpu} } %s");
	assert_true(moment.next == NEVER);
	assert_int_equal(template_check(repeated("", "{ip}", 17, ""), &why), -EINVAL);
	assert_int_equal(template_check(repeated("{time:", "x", 44, "}"), &why), -EINVAL);
	assert_reads(0, "{time:%999999Y}", "-");
}

TEST(a_clock_wakes_when_it_next_changes)
{
	setenv("TZ", "TEST-2", 1);
	/* 2001-09-09 01:46:40.25 UTC */
	moment.wall = (struct timespec){ 1000000000, 250 * MSEC };
	assert_reads(0, "{date} {time} {date:%a %-d %%S}", "2001-09-09 03:46 Sun 9 %S");
	assert_true(moment.next - moment.now == 19750 * MSEC);
	assert_reads(0, "{time:%H:%M:%S}", "03:46:40");
	assert_true(moment.next - moment.now == 750 * MSEC);
}

TEST(figures_come_with_their_units)
{
	put("proc/loadavg", "1.5 0.7 0.2 1/100 4242\n");
	put("proc/meminfo", "MemTotal: 8000 kB\nMemFree: 1000 kB\nMemAvailable: 6000 kB\n");
	put("proc/uptime", "3599.9 1\n");
	assert_reads(HOUR, "{load} {memory} {memory:number} {uptime}", "1.50 25% 25 59m");
	put("proc/uptime", "3720 1\n");
	assert_reads(HOUR, "{uptime}", "1h 2m");
	put("proc/uptime", "280000 1\n");
	assert_reads(HOUR, "{uptime}", "3d 5h");
}

TEST(a_value_is_read_once_in_its_period)
{
	put("proc/loadavg", "1\n");
	assert_reads(HOUR, "{load}", "1.00");
	put("proc/loadavg", "2\n");
	assert_reads(moment.next - moment.now - 1, "{load}", "1.00");
	assert_reads(1, "{load}", "2.00");
}

TEST(the_temperature_is_the_processors_if_one_says_so)
{
	put("sys/class/thermal/thermal_zone0/type", "acpitz\n");
	put("sys/class/thermal/thermal_zone0/temp", "-5200\n");
	assert_reads(HOUR, "{temperature}", "-5°C");
	put("sys/class/hwmon/hwmon0/name", "k10temp\n");
	put("sys/class/hwmon/hwmon0/temp1_input", "61600\n");
	assert_reads(HOUR, "{temperature}", "62°C");
	put("sys/class/thermal/thermal_zone1/type", "cpu-thermal\n");
	put("sys/class/thermal/thermal_zone1/temp", "40000\n");
	assert_reads(HOUR, "{temperature} {temperature:fahrenheit}", "40°C 104°F");
}

TEST(the_processor_is_busy_unless_idle_or_waiting)
{
	put("proc/stat", "cpu  50 0 50 800 100 0 0 0 0 0\ncpu0 1 1 1 1\n");
	assert_reads(HOUR, "{cpu}", "10%");
	put("proc/stat", "cpu  100 5 60 820 105 5 5 0 40 0\n");
	assert_reads(2 * SECOND, "{cpu}", "75%");
}

TEST(traffic_is_that_of_the_default_route_unless_named)
{
	put("proc/net/route", "Iface\tDestination\tGateway\tFlags\tRefCnt\tUse\tMetric\tMask\n"
			      "eth0\t00000000\t0102000A\t0003\t0\t0\t600\t00000000\n"
			      "eth0\t0002000A\t00000000\t0001\t0\t0\t0\t00FFFFFF\n"
			      "wlan0\t00000000\t0103000A\t0003\t0\t0\t99\t00000000\n");
	put("proc/net/dev", "Inter-| Receive\n face |bytes\n    lo: 0 0 0 0 0 0 0 0 0\n"
			    "  eth0: 500 0 0 0 0 0 0 0 9000\n wlan0:1000 0 0 0 0 0 0 0 0\n");
	assert_reads(HOUR, "{net_rx}", "0B/s");
	put("proc/net/dev", "Inter-| Receive\n face |bytes\n    lo: 0 0 0 0 0 0 0 0 0\n"
			    "  eth0: 700 0 0 0 0 0 0 0 10\n wlan0:4000 0 0 0 0 0 0 0 50000000\n");
	assert_reads(2 * SECOND, "{net_rx} {net_tx} {net_rx:eth0} {net_tx:eth0} {net_rx:eth1}",
		     "1.5kB/s 25MB/s 100B/s 0B/s -");
}

TEST(the_name_and_the_loopback_address_are_this_machines)
{
	char name[256] = "";

	assert_int_equal(gethostname(name, sizeof name - 1), 0);
	name[strcspn(name, ".")] = '\0';
	assert_reads(0, "{hostname}", name);
	assert_reads(0, "{ip:lo}", "127.0.0.1");
}

TEST(a_source_drives_a_bar_and_feeds_a_graph_at_its_interval)
{
	put("proc/meminfo", "MemTotal: 100 kB\nMemAvailable: 50 kB\n");
	assert_true(draw(4, 4,
			 "[{'type':'bar','h':1,'source':'memory'},"
			 " {'type':'graph','y':1,'source':'memory','interval_ms':4000}]") ==
		    2 * SECOND);
	put("proc/meminfo", "MemTotal: 100 kB\nMemAvailable: 0 kB\n");
	assert_picture(&frame, "##.. .... ...# #.#.");
	render_at(2 * SECOND);
	assert_picture(&frame, "#### .... ...# #.#.");
	render_at(4 * SECOND);
	assert_picture(&frame, "#### ...# ..#. #...");
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
	(void)status, (void)kind, (void)walk;
	return remove(path);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_the_machine_lacks_is_a_dash),
		cmocka_unit_test(braces_can_be_written_and_percent_signs_are_plain),
		cmocka_unit_test(a_clock_wakes_when_it_next_changes),
		cmocka_unit_test(figures_come_with_their_units),
		cmocka_unit_test(a_value_is_read_once_in_its_period),
		cmocka_unit_test(the_temperature_is_the_processors_if_one_says_so),
		cmocka_unit_test(the_processor_is_busy_unless_idle_or_waiting),
		cmocka_unit_test(traffic_is_that_of_the_default_route_unless_named),
		cmocka_unit_test(the_name_and_the_loopback_address_are_this_machines),
		cmocka_unit_test(a_source_drives_a_bar_and_feeds_a_graph_at_its_interval),
	};

	if (!mkdtemp(root))
		return 1;
	stage_open(root);
	int failed = cmocka_run_group_tests(tests, NULL, NULL);
	nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
	return stage_close(failed);
}
