/* Wishes that come while the thread is in the middle of a sequence. */
#include "panel/worker.h"

#include <semaphore.h>

#include "rig.h"

static sem_t held, released, reported;
static bool must_hold;

static void sleep_or_hold(struct clock *clock, nsec_t deadline)
{
	if (must_hold && deadline - virtual_clock_now(clock) >= 100 * MSEC) {
		must_hold = false;
		sem_post(&held);
		sem_wait(&released);
	}
	virtual_clock_sleep_until(clock, deadline);
}

static void notify(__attribute__((unused)) void *data)
{
	sem_post(&reported);
}

/* Returns with the thread held between VCC and the display going on. */
static struct worker *begin_to_light(struct rig *rig)
{
	sem_init(&held, 0, 0);
	sem_init(&released, 0, 0);
	sem_init(&reported, 0, 0);
	must_hold = true;
	rig_open(rig, setups_parse("model = ssd1306-128x32"));
	rig->clock.clock.sleep_until = sleep_or_hold;
	rig->wish.power = POWER_ON;
	rig->wish.refresh_every = NEVER;

	struct worker *worker = worker_create(rig->panel, notify, NULL);
	worker_wish(worker, &rig->wish);
	sem_wait(&held);
	return worker;
}

static struct worker_report await_ticket(struct worker *worker, uint64_t ticket)
{
	struct worker_report report;
	for (worker_read(worker, &report); report.ticket < ticket; worker_read(worker, &report))
		sem_wait(&reported);
	return report;
}

TEST(a_busy_panel_holds_up_nobody_and_the_newest_wish_wins)
{
	struct rig rig;
	struct worker *worker = begin_to_light(&rig);
	assert_int_equal(await_ticket(worker, 0).panel.power, POWER_STARTING);

	uint64_t ticket = 0;
	for (uint32_t n = 2; n <= 6; n++) {
		rig.wish.power = n % 2 ? POWER_OFF : POWER_ON;
		rig_wish_picture(&rig, n);
		ticket = worker_wish(worker, &rig.wish);
	}
	assert_int_equal(worker_wish(worker, &rig.wish), ticket);
	sem_post(&released);

	struct worker_report report = await_ticket(worker, ticket);
	assert_true(setups_glass_shows(rig.model, &rig.wish.picture, 0));
	assert_int_equal(virtual_panel_switches(rig.model), 1);
	assert_int_equal(report.panel.frames_shown, 2);
	assert_int_equal(report.frames_dropped, 4);
	worker_destroy(worker);
	rig_close(&rig);
}

TEST(a_stop_lets_the_sequence_end_and_then_drops_the_rails)
{
	struct rig rig;
	struct worker *worker = begin_to_light(&rig);
	worker_stop(worker);
	rig_wish_picture(&rig, 2);
	worker_wish(worker, &rig.wish);
	sem_post(&released);
	worker_destroy(worker);

	assert_int_equal(virtual_panel_switches(rig.model), 2);
	assert_false(rig_drives_high(&rig, LINE_VDD) || rig_drives_high(&rig, LINE_VCC));
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_busy_panel_holds_up_nobody_and_the_newest_wish_wins),
		cmocka_unit_test(a_stop_lets_the_sequence_end_and_then_drops_the_rails),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
