#include "client/lib/reply.h"

#include <errno.h>

#include "proto/errors.h"
#include "proto/fields.h"
#include "proto/utf8.h"

int reply_nonsense(struct problem *why, const char *what)
{
	return problem_set(why, EPROTO, "the daemon sent %s: check that the socket is oledd's",
			   what);
}

bool reply_continues(const cJSON *reply)
{
	return cJSON_IsTrue(fields_get(reply, "continues"));
}

static const char *string_in(const cJSON *object, const char *name)
{
	return cJSON_GetStringValue(fields_get(object, name));
}

static int take_error(const char *name, const cJSON *parameters, struct problem *why)
{
	const char *message = string_in(parameters, "message");
	const char *field = string_in(parameters, "field");

	if (!field)
		field = string_in(parameters, "parameter");
	if (!message || !*message)
		message = name;

	int result = problem_set(why, errors_number_of(name), "%s", message);
	utf8_printable(why->field, sizeof(why->field), field ? field : "");
	return result;
}

int reply_check(const cJSON *reply, bool may_continue, struct problem *why)
{
	static const char *const keys[] = { "parameters", "error", "continues", NULL };

	if (fields_check_known(reply, "", keys, why) < 0)
		return reply_nonsense(why, "something that is not a Varlink reply");

	const cJSON *parameters = fields_get(reply, "parameters");
	const cJSON *error = fields_get(reply, "error");
	if ((parameters && !cJSON_IsObject(parameters)) ||
	    (error && (!cJSON_IsString(error) || !*error->valuestring)) ||
	    (reply_continues(reply) && !may_continue))
		return reply_nonsense(why, "a malformed reply");
	return error ? take_error(error->valuestring, parameters, why) : 0;
}
