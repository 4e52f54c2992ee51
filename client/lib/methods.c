/* A typed call for each method that replies once. */
#include <errno.h>

#include "client/lib/call.h"
#include "client/lib/layouts.h"
#include "client/lib/request.h"
#include "client/lib/screen.h"

static int change_picture(struct olectl *oled, const char *method, cJSON *parameters)
{
	if (oled->wait == OLECTL_WAIT_SHOWN)
		parameters = request_with(parameters, "sync", cJSON_CreateTrue());
	return call_command(oled, method, parameters);
}

static int send_screen(struct olectl *oled, const struct olectl_screen *screen, bool whole)
{
	cJSON *parameters;
	int result = screen_parameters(screen, whole, &parameters, &oled->why);

	if (result < 0)
		return result;
	result = change_picture(oled, whole ? "Draw" : "Update", parameters);
	return result < 0 ? screen_locate_problem(screen, result, &oled->why) : 0;
}

int olectl_draw(struct olectl *oled, const struct olectl_screen *screen)
{
	return send_screen(oled, screen, true);
}

int olectl_update(struct olectl *oled, const struct olectl_screen *changes)
{
	return send_screen(oled, changes, false);
}

int olectl_clear(struct olectl *oled, const char *screen_name)
{
	cJSON *parameters = cJSON_CreateObject();

	if (screen_name)
		parameters = request_with(parameters, "screen", cJSON_CreateString(screen_name));
	return change_picture(oled, "Clear", parameters);
}

int olectl_show_text(struct olectl *oled, const char *text)
{
	struct olectl_screen *screen = olectl_screen_new(NULL);
	struct olectl_item *item = olectl_add_text(olectl_screen_root(screen), text);

	olectl_item_set_id(item, "text");
	olectl_item_set_wrap(item, true);
	olectl_item_set_align(item, OLECTL_ALIGN_CENTER);
	olectl_item_set_valign(item, OLECTL_VALIGN_MIDDLE);

	int result = olectl_draw(oled, screen);
	olectl_screen_free(screen);
	return result;
}

int olectl_set_power(struct olectl *oled, enum olectl_power power)
{
	cJSON *state = cJSON_CreateString(olectl_power_name(power));

	return call_command(oled, "SetPower", request_with(cJSON_CreateObject(), "state", state));
}

int olectl_wake(struct olectl *oled)
{
	return call_command(oled, "Wake", cJSON_CreateObject());
}

int olectl_configure(struct olectl *oled, const struct olectl_setting *settings, size_t count,
		     bool save)
{
	for (size_t i = 0; i < count; i++) {
		if (!settings[i].key || !settings[i].value)
			return problem_set(&oled->why, EINVAL, "a setting needs a key and a value");
	}

	cJSON *map = cJSON_CreateObject();
	for (size_t i = 0; i < count; i++)
		map = request_with(map, settings[i].key, cJSON_CreateString(settings[i].value));

	cJSON *parameters = request_with(cJSON_CreateObject(), "settings", map);
	if (save)
		parameters = request_with(parameters, "save", cJSON_CreateTrue());
	return call_command(oled, "Configure", parameters);
}

/* Returns the record, or NULL with the reason in *result. */
static void *fetch(struct olectl *oled, const char *method, const struct layout *layout,
		   int *result)
{
	cJSON *reply;
	void *record = NULL;

	*result = call_query(oled, method, cJSON_CreateObject(), &reply);
	if (*result == 0)
		*result = result_create(reply, layout, &record, &oled->why);
	return record;
}

int olectl_get_status(struct olectl *oled, struct olectl_status **status)
{
	int result;

	*status = fetch(oled, "GetStatus", &layouts_status, &result);
	return result;
}

int olectl_get_settings(struct olectl *oled, struct olectl_settings **settings)
{
	int result;

	*settings = fetch(oled, "GetSettings", &layouts_settings, &result);
	return result;
}

int olectl_snapshot(struct olectl *oled, struct olectl_picture **picture)
{
	int result;

	*picture = fetch(oled, "Snapshot", &layouts_picture, &result);
	return result;
}

int olectl_list_panels(struct olectl *oled, struct olectl_panel_list **list)
{
	int result;

	*list = fetch(oled, "ListPanels", &layouts_panels, &result);
	return result;
}

int olectl_list_screens(struct olectl *oled, struct olectl_screen_list **list)
{
	int result;

	*list = fetch(oled, "ListScreens", &layouts_screens, &result);
	return result;
}

int olectl_get_wear(struct olectl *oled, struct olectl_wear **wear)
{
	int result;

	*wear = fetch(oled, "GetWear", &layouts_wear, &result);
	return result;
}

int olectl_get_trace(struct olectl *oled, struct olectl_trace **trace)
{
	int result;

	*trace = fetch(oled, "Trace", &layouts_trace, &result);
	return result;
}
