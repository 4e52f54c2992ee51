#include "service/answers.h"

#include <math.h>
#include <stdlib.h>

#include "config/model.h"
#include "proto/base64.h"

/* Remembers a lack of memory, so that a reply is whole or not sent. */
struct builder {
	cJSON *root;
	bool failed;
};

static cJSON *add(struct builder *builder, cJSON *parent, const char *name, cJSON *value)
{
	if (name ? cJSON_AddItemToObjectCS(parent, name, value)
		 : cJSON_AddItemToArray(parent, value))
		return value;
	cJSON_Delete(value);
	builder->failed = true;
	return NULL;
}

static void add_text(struct builder *builder, cJSON *parent, const char *name, const char *text)
{
	add(builder, parent, name, text ? cJSON_CreateString(text) : NULL);
}

static void add_count(struct builder *builder, cJSON *parent, const char *name, uint64_t count)
{
	add(builder, parent, name, cJSON_CreateNumber((double)count));
}

static void add_picture(struct builder *builder, int width, int height, const uint8_t *bytes,
			size_t size)
{
	char *data = bytes ? base64_encode(bytes, size) : NULL;

	add_count(builder, builder->root, "width", width);
	add_count(builder, builder->root, "height", height);
	add_text(builder, builder->root, "data", data);
	free(data);
}

static struct builder begin(void)
{
	return (struct builder){ .root = cJSON_CreateObject() };
}

static cJSON *finish(struct builder *builder)
{
	if (!builder->failed)
		return builder->root;
	cJSON_Delete(builder->root);
	return NULL;
}

static void add_panel(struct builder *builder, cJSON *object, const struct output *output)
{
	const struct display *display = output->display;
	struct scene_context context = display_context(display, (struct moment){ 0 });

	add_text(builder, object, "name", display->config->name);
	add_text(builder, object, "model", display->config->profile.model);
	add_count(builder, object, "width", context.width);
	add_count(builder, object, "height", context.height);
	add_text(builder, object, "power", panel_power_name(output->report.panel.power));
}

static void add_health(struct builder *builder, const struct output *output)
{
	const struct panel_report *report = &output->report.panel;
	cJSON *root = builder->root;

	if (report->power == POWER_FAULT)
		add_text(builder, root, "fault", report->fault.message);
	add_count(builder, root, "bus_errors", report->bus_errors);
	add_count(builder, root, "frames_shown", report->frames_shown);
	add_count(builder, root, "frames_dropped", output->report.frames_dropped);
	add_count(builder, root, "bytes_sent", report->bytes_sent);
	if (!output->display->config->wiring.is_virtual)
		return;
	cJSON *rules = add(builder, root, "broken_rules", cJSON_CreateArray());
	for (const char *const *rule = report->broken_rules; *rule; rule++)
		add_text(builder, rules, NULL, *rule);
}

cJSON *answers_status(struct output *output)
{
	static const char *const stages[] = { "active", "dim", "saver", "standby", "off" };
	const struct wiring *wiring = &output->display->config->wiring;
	const struct screen *front = screens_front(output->display->screens);
	struct builder builder = begin();

	add_panel(&builder, builder.root, output);
	add_text(&builder, builder.root, "bus",
		 wiring->is_virtual ? "virtual" : model_bus_names[wiring->kind]);
	if (wiring->device[0])
		add_text(&builder, builder.root, "device", wiring->device);
	add_text(&builder, builder.root, "idle",
		 stages[display_stage(output->display, moment_now())]);
	if (front)
		add_text(&builder, builder.root, "screen", front->name);
	add_health(&builder, output);
	return finish(&builder);
}

cJSON *answers_settings(struct output *output)
{
	struct builder builder = begin();
	cJSON *settings = add(&builder, builder.root, "settings", cJSON_CreateObject());
	char text[SETTING_TEXT_BYTES];

	for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
		settings_format(&output->display->settings, setting, text);
		add_text(&builder, settings, settings_keys[setting], text);
	}
	return finish(&builder);
}

cJSON *answers_frame(const struct frame *frame)
{
	struct builder builder = begin();

	add_picture(&builder, frame->width, frame->height, frame->bits, frame_size(frame));
	return finish(&builder);
}

cJSON *answers_snapshot(struct output *output)
{
	struct frame seen;

	output_look(output, &seen);
	return answers_frame(&seen);
}

cJSON *answers_screens(struct output *output)
{
	const struct screen *list[LIMIT_SCREENS];
	size_t count = screens_list(output->display->screens, list);
	struct builder builder = begin();
	cJSON *array = add(&builder, builder.root, "screens", cJSON_CreateArray());
	nsec_t now = moment_monotonic();

	for (size_t i = 0; i < count; i++) {
		const struct screen *screen = list[i];
		cJSON *object = add(&builder, array, NULL, cJSON_CreateObject());

		add_text(&builder, object, "name", screen->name);
		add_count(&builder, object, "priority", screen->priority);
		add_count(&builder, object, "uid", screen->uid);
		add(&builder, object, "visible", cJSON_CreateBool(i == 0));
		add(&builder, object, "transient", cJSON_CreateBool(screen->connection != 0));
		add_count(&builder, object, "items", items_count(screen->items));
		if (screen->expires != NEVER)
			add_count(&builder, object, "ttl_ms",
				  GREATER(screen->expires - now, 0) / MSEC);
	}
	return finish(&builder);
}

cJSON *answers_panels(struct output *const outputs[], size_t count)
{
	struct builder builder = begin();
	cJSON *array = add(&builder, builder.root, "panels", cJSON_CreateArray());

	for (size_t i = 0; i < count; i++)
		add_panel(&builder, add(&builder, array, NULL, cJSON_CreateObject()), outputs[i]);
	return finish(&builder);
}

/* The ledger is of the glass; `x` and `y` are of the upright picture, which has that size. */
static double upright_hours(const struct display *display, const struct scene_context *size, int x,
			    int y)
{
	int from_right = size->width - 1 - x, from_bottom = size->height - 1 - y;

	switch (display->settings.care.rotate) {
	case 90:
		return wear_hours(display->wear, from_bottom, x, size->now);
	case 180:
		return wear_hours(display->wear, from_right, from_bottom, size->now);
	case 270:
		return wear_hours(display->wear, y, from_right, size->now);
	default:
		return wear_hours(display->wear, x, y, size->now);
	}
}

cJSON *answers_wear(struct output *output)
{
	const struct display *display = output->display;
	struct scene_context size = display_context(display, moment_now());
	int count = size.width * size.height, worst_at = 0;
	double worst = 0, total = 0;
	uint8_t *map = calloc(count, 1);
	struct builder builder = begin();

	for (int at = 0; at < count; at++) {
		double hours = upright_hours(display, &size, at % size.width, at / size.width);
		total += hours;
		worst_at = hours > worst ? at : worst_at;
		worst = GREATER(worst, hours);
	}
	for (int at = 0; map && worst > 0 && at < count; at++) {
		double hours = upright_hours(display, &size, at % size.width, at / size.width);
		map[at] = (uint8_t)lround(hours / worst * UINT8_MAX);
	}
	add_picture(&builder, size.width, size.height, map, count);
	free(map);
	add_count(&builder, builder.root, "worst_x", worst_at % size.width);
	add_count(&builder, builder.root, "worst_y", worst_at / size.width);
	add(&builder, builder.root, "worst_hours", cJSON_CreateNumber(worst));
	add(&builder, builder.root, "mean_hours", cJSON_CreateNumber(total / count));
	if (display->config->profile.rated_hours)
		add_count(&builder, builder.root, "rated_hours",
			  display->config->profile.rated_hours);
	return finish(&builder);
}

static void add_line(const char *line, void *data)
{
	struct builder *builder = data;
	add_text(builder, builder->root ? builder->root->child : NULL, NULL, line);
}

cJSON *answers_trace(struct output *output, uint64_t *cursor)
{
	struct builder builder = begin();

	add(&builder, builder.root, "lines", cJSON_CreateArray());
	if (output->driver)
		trace_read(panel_trace(output->driver->panel), cursor, add_line, &builder);
	return finish(&builder);
}
