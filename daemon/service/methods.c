#include "service/methods.h"

#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <string.h>

#include "proto/embedded.h"
#include "proto/fields.h"
#include "proto/suggest.h"
#include "service/answers.h"
#include "service/requests.h"
#include "service/varlink.h"

extern const struct embedded_file interface_files[];

/* A method's result, besides a negative errno. */
enum { ANSWERED, LEFT_PENDING };

/* Above what 512 ordinary items take: memory that is given back costs page faults to get again. */
enum { LARGE_REQUEST_BYTES = 128 * 1024 };

struct call {
	struct outputs *outputs;
	const struct caller *caller;
	struct pending *pending;
	struct varlink_call varlink;
	struct output *output; /* the one that `panel` names */
	cJSON *answer;
};

/* One of the three functions is set. */
struct method {
	const char *name;
	const char *parameters[9];
	int (*change)(const struct request *request, struct problem *why);
	cJSON *(*look)(struct output *output);
	int (*other)(struct call *call, struct problem *why);
	bool needs_no_panel;
};

/* An unknown method's or interface's name stands where a field's would. */
static int not_found(int error, const char *what, const char *name, const char *const known[],
		     struct problem *why)
{
	struct problem field;

	problem_in_field(&field, error, name, "is unknown");
	problem_set(why, error, "there is no %s \"%.100s\"; %s", what, name,
		    suggest_mend(name, known).text);
	memcpy(why->field, field.field, sizeof why->field);
	return -error;
}

static const char *const interfaces[] = { "io.oledd", "org.varlink.service", NULL };

static int get_info(struct call *call, struct problem *why)
{
	(void)why;
	call->answer = cJSON_Parse("{\"vendor\": \"oledd\", \"product\": \"oledd\","
				   " \"version\": \"" OLEDD_VERSION "\", \"url\": \"man:oledd(8)\","
				   " \"interfaces\": [\"io.oledd\", \"org.varlink.service\"]}");
	return ANSWERED;
}

static int describe_interface(struct call *call, struct problem *why)
{
	const cJSON *value = fields_get(call->varlink.parameters, "interface");
	const char *name = NULL;

	if (fields_string(value, "interface", &name, why) < 0)
		return -EINVAL;
	if (!name)
		return problem_in_field(why, EINVAL, "interface", "is missing; give \"io.oledd\"");
	for (const struct embedded_file *file = interface_files; file->name; file++) {
		if (strcmp(file->name, name) != 0)
			continue;
		call->answer = cJSON_CreateObject();
		return cJSON_AddStringToObject(call->answer, "description", file->text)
			       ? ANSWERED
			       : problem_no_memory(why);
	}
	return not_found(EPROTONOSUPPORT, "interface", name, interfaces, why);
}

static int list_panels(struct call *call, struct problem *why)
{
	(void)why;
	call->answer = answers_panels(call->outputs->all, call->outputs->count);
	return ANSWERED;
}

static bool wants_stream(const struct call *call)
{
	return call->varlink.more && !call->varlink.oneway;
}

static int watch(struct call *call, struct problem *why)
{
	bool frames = true;

	if (fields_bool(fields_get(call->varlink.parameters, "frames"), "frames", &frames, why) < 0)
		return -EINVAL;
	if (!wants_stream(call))
		return problem_set(
			why, EPROTO,
			"Watch sends many replies; put \"more\": true beside \"method\"");
	int result = pending_watch(call->pending, call->output, frames, why);
	return result < 0 ? result : LEFT_PENDING;
}

static int trace(struct call *call, struct problem *why)
{
	uint64_t cursor = 0;

	(void)why;
	if (wants_stream(call)) {
		pending_trace(call->pending, call->output);
		return LEFT_PENDING;
	}
	call->answer = answers_trace(call->output, &cursor);
	return ANSWERED;
}

static const struct method methods[] = {
	{ "io.oledd.Draw",
	  { "panel", "items", "screen", "priority", "ttl_ms", "transient", "wake", "sync" },
	  .change = requests_draw },
	{ "io.oledd.Update",
	  { "panel", "items", "screen", "wake", "sync" },
	  .change = requests_update },
	{ "io.oledd.Clear", { "panel", "screen", "sync" }, .change = requests_clear },
	{ "io.oledd.SetPower", { "panel", "state" }, .change = requests_set_power },
	{ "io.oledd.Wake", { "panel" }, .change = requests_wake },
	{ "io.oledd.Configure", { "panel", "settings", "save" }, .change = requests_configure },
	{ "io.oledd.GetSettings", { "panel" }, .look = answers_settings },
	{ "io.oledd.GetStatus", { "panel" }, .look = answers_status },
	{ "io.oledd.Snapshot", { "panel" }, .look = answers_snapshot },
	{ "io.oledd.ListPanels", { "panel" }, .other = list_panels, .needs_no_panel = true },
	{ "io.oledd.ListScreens", { "panel" }, .look = answers_screens },
	{ "io.oledd.Watch", { "panel", "frames" }, .other = watch },
	{ "io.oledd.GetWear", { "panel" }, .look = answers_wear },
	{ "io.oledd.Trace", { "panel" }, .other = trace },
	{ "org.varlink.service.GetInfo", { NULL }, .other = get_info, .needs_no_panel = true },
	{ "org.varlink.service.GetInterfaceDescription",
	  { "interface" },
	  .other = describe_interface,
	  .needs_no_panel = true },
};

static int refuse_method(const char *name, struct problem *why)
{
	const char *names[COUNT_OF(methods) + 1] = { NULL };
	const char *last_dot = strrchr(name, '.');
	char interface[128];

	for (size_t i = 0; i < COUNT_OF(methods); i++)
		names[i] = methods[i].name;
	if (!last_dot)
		return not_found(ENOSYS, "method", name, names, why);

	snprintf(interface, sizeof interface, "%.*s", (int)(last_dot - name), name);
	for (size_t i = 0; interfaces[i]; i++)
		if (strcmp(interface, interfaces[i]) == 0)
			return not_found(ENOSYS, "method", name, names, why);
	return not_found(EPROTONOSUPPORT, "interface", interface, interfaces, why);
}

static int change(struct call *call, const struct method *method, struct problem *why)
{
	struct request request = {
		.display = call->output->display,
		.parameters = call->varlink.parameters,
		.caller = *call->caller,
		.moment = moment_now(),
		.save = store_save_settings,
		.save_data = call->output->store,
	};
	int result = method->change(&request, why);
	if (result < 0)
		return result;

	output_touch(call->output);
	if (result == REPLY_WHEN_ON_GLASS && !call->varlink.oneway) {
		pending_await_glass(call->pending, call->output);
		return LEFT_PENDING;
	}
	call->answer = cJSON_CreateObject();
	return ANSWERED;
}

static int run(struct call *call, const struct method *method, struct problem *why)
{
	const cJSON *parameters = call->varlink.parameters;
	const char *panel = NULL;

	if ((parameters && fields_check_known(parameters, "", method->parameters, why) < 0) ||
	    fields_string(fields_get(parameters, "panel"), "panel", &panel, why) < 0)
		return -EINVAL;
	if ((panel || !method->needs_no_panel) &&
	    outputs_find(call->outputs, panel, &call->output, why) < 0)
		return -ENODEV;

	if (method->change)
		return change(call, method, why);
	if (method->other)
		return method->other(call, why);
	call->answer = method->look(call->output);
	return ANSWERED;
}

static int dispatch(struct call *call, struct problem *why)
{
	for (size_t i = 0; i < COUNT_OF(methods); i++)
		if (strcmp(methods[i].name, call->varlink.method) == 0)
			return run(call, &methods[i], why);
	return refuse_method(call->varlink.method, why);
}

/* The tree of a large request is megabytes of small blocks, which glibc would keep. */
static void release_request(cJSON *json, size_t size)
{
	cJSON_Delete(json);
#ifdef __GLIBC__
	if (size >= LARGE_REQUEST_BYTES)
		malloc_trim(0);
#else
	(void)size;
#endif
}

void methods_call(struct outputs *outputs, const struct caller *caller, struct pending *pending,
		  const char *text, size_t size)
{
	struct call call = { .outputs = outputs, .caller = caller, .pending = pending };
	struct problem why;

	int result = varlink_parse(text, size, &call.varlink, &why);
	if (result == 0)
		result = dispatch(&call, &why);
	release_request(call.varlink.json, size);
	if (result == LEFT_PENDING)
		return;

	if (result < 0 || call.varlink.oneway)
		cJSON_Delete(call.answer);
	if (!call.varlink.oneway)
		connection_send(pending->connection, result < 0
							     ? varlink_error(result, &why)
							     : varlink_reply(call.answer, false));
	connection_finish(pending->connection);
}
