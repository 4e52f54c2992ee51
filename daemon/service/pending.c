#include "service/pending.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "service/answers.h"
#include "service/varlink.h"

void pending_cancel(struct pending *pending)
{
	if (pending->output)
		LIST_REMOVE(&pending->observer, link);
	free(pending->told.frame);
	*pending = (struct pending){ .connection = pending->connection };
}

void pending_resume(struct pending *pending)
{
	if (pending->output)
		pending->observer.changed(&pending->observer);
}

static void end(struct pending *pending, char *reply)
{
	pending_cancel(pending);
	connection_send(pending->connection, reply);
	connection_finish(pending->connection);
}

static void on_gone(struct observer *observer)
{
	struct pending *pending = observer->data;
	struct problem why;

	problem_in_field(&why, ENODEV, "panel", "\"%s\" was taken out of the config",
			 pending->output->display->config->name);
	end(pending, varlink_error(-ENODEV, &why));
}

static void begin(struct pending *pending, struct output *output,
		  void (*changed)(struct observer *))
{
	pending->output = output;
	pending->observer =
		(struct observer){ .changed = changed, .gone = on_gone, .data = pending };
	LIST_INSERT_HEAD(&output->observers, &pending->observer, link);
	pending_resume(pending);
}

static void check_glass(struct observer *observer)
{
	struct pending *pending = observer->data;
	const struct panel_report *report = &pending->output->report.panel;

	if (!output_has_caught_up(pending->output, &pending->ticket))
		return;
	if (report->power != POWER_FAULT) {
		end(pending, varlink_reply(cJSON_CreateObject(), false));
		return;
	}
	struct problem why;
	problem_set(&why, EIO, "%s (the request is kept for when the panel returns)",
		    report->fault.message);
	end(pending, varlink_error(-EIO, &why));
}

static bool offer_success(struct observer *observer, struct shortcut_reply *reply)
{
	struct pending *pending = observer->data;
	return connection_offer(pending->connection, "{\"parameters\":{}}", reply);
}

static void on_replied(struct observer *observer)
{
	struct pending *pending = observer->data;

	pending_cancel(pending);
	connection_finish(pending->connection);
}

void pending_await_glass(struct pending *pending, struct output *output)
{
	begin(pending, output, check_glass);
	pending->observer.offer = offer_success;
	pending->observer.replied = on_replied;
}

/* Takes `parameters`. An empty `value` is left out. */
static bool send_event(struct pending *pending, cJSON *parameters, const char *event,
		       const char *name, const char *value)
{
	if (!cJSON_AddStringToObject(parameters, "event", event) ||
	    (value[0] && !cJSON_AddStringToObject(parameters, name, value))) {
		cJSON_Delete(parameters);
		parameters = NULL;
	}
	connection_send(pending->connection, varlink_reply(parameters, true));
	return true;
}

static bool tell_press(struct pending *pending)
{
	static const char *const names[BUTTON_ROLES] = { "wake", "next" };

	for (enum button_role role = 0; role < BUTTON_ROLES; role++) {
		if (pending->told.presses[role] == pending->output->buttons[role].count)
			continue;
		pending->told.presses[role]++;
		return send_event(pending, cJSON_CreateObject(), "button", "button", names[role]);
	}
	return false;
}

static bool tell_power(struct pending *pending)
{
	struct told *told = &pending->told;
	enum power power = pending->output->report.panel.power;

	if (told->knows_power && told->power == power)
		return false;
	told->knows_power = true;
	told->power = power;
	return send_event(pending, cJSON_CreateObject(), "power", "power", panel_power_name(power));
}

static bool tell_screen(struct pending *pending)
{
	struct told *told = &pending->told;
	const struct screen *front = screens_front(pending->output->display->screens);
	const char *name = front ? front->name : "";

	if (told->knows_screen && strcmp(told->screen, name) == 0)
		return false;
	bool hides = told->knows_screen && told->screen[0];
	if (!hides)
		snprintf(told->screen, sizeof told->screen, "%s", name);
	told->knows_screen = !hides;
	return send_event(pending, cJSON_CreateObject(), hides ? "hidden" : "shown", "screen",
			  told->screen);
}

static bool tell_frame(struct pending *pending)
{
	struct frame seen;

	if (!pending->told.frame)
		return false;
	output_look(pending->output, &seen);
	if (frame_equal(&seen, pending->told.frame))
		return false;
	*pending->told.frame = seen;
	return send_event(pending, answers_frame(&seen), "frame", "", "");
}

static void tell_news(struct observer *observer)
{
	struct pending *pending = observer->data;
	bool has_told = true;

	while (has_told && connection_is_drained(pending->connection))
		has_told = tell_press(pending) || tell_power(pending) || tell_screen(pending) ||
			   tell_frame(pending);
}

int pending_watch(struct pending *pending, struct output *output, bool frames, struct problem *why)
{
	if (frames) {
		pending->told.frame = calloc(1, sizeof *pending->told.frame);
		if (!pending->told.frame)
			return problem_no_memory(why);
	}
	for (enum button_role role = 0; role < BUTTON_ROLES; role++)
		pending->told.presses[role] = output->buttons[role].count;
	connection_begin_stream(pending->connection);
	begin(pending, output, tell_news);
	return 0;
}

static void tell_traffic(struct observer *observer)
{
	struct pending *pending = observer->data;

	if (!connection_is_drained(pending->connection))
		return;
	/* A new driver starts a new trace. */
	if (pending->trace_driver != pending->output->ticket_base)
		pending->trace_cursor = 0;
	pending->trace_driver = pending->output->ticket_base;

	uint64_t before = pending->trace_cursor;
	cJSON *lines = answers_trace(pending->output, &pending->trace_cursor);
	if (pending->trace_cursor != before)
		connection_send(pending->connection, varlink_reply(lines, true));
	else
		cJSON_Delete(lines);
}

void pending_trace(struct pending *pending, struct output *output)
{
	connection_begin_stream(pending->connection);
	begin(pending, output, tell_traffic);
}
