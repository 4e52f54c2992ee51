#include "client/lib/request.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/quota.h"
#include "proto/utf8.h"

bool request_put(cJSON *object, const char *name, cJSON *value)
{
	cJSON_DeleteItemFromObjectCaseSensitive(object, name);
	if (cJSON_AddItemToObject(object, name, value))
		return true;
	cJSON_Delete(value);
	return false;
}

cJSON *request_with(cJSON *parameters, const char *name, cJSON *value)
{
	if (request_put(parameters, name, value))
		return parameters;
	cJSON_Delete(parameters);
	return NULL;
}

static int check_text(const char *text, const char *field, struct problem *why)
{
	size_t size = strlen(text);
	uint32_t character;

	for (size_t at = 0, length; at < size; at += length) {
		length = utf8_decode(text + at, size - at, &character);
		if (length == 0)
			return problem_in_field(
				why, EINVAL, field,
				"byte %zu (0x%02X) is not UTF-8: convert the text, as with \"iconv -f latin1 -t utf-8\"",
				at + 1, (unsigned char)text[at]);
	}
	return 0;
}

static int check_value(const cJSON *value, const char *field, struct problem *why)
{
	const cJSON *child;

	if (cJSON_IsString(value))
		return check_text(value->valuestring, field, why);
	if (cJSON_IsNumber(value) && !isfinite(value->valuedouble))
		return problem_in_field(why, EINVAL, field, "must be a finite number");
	cJSON_ArrayForEach(child, value) {
		int result = check_value(child, child->string ? child->string : field, why);

		if (result < 0)
			return result;
	}
	return 0;
}

static cJSON *envelope(const char *method, cJSON *parameters, bool more)
{
	char name[64];

	snprintf(name, sizeof(name), "io.oledd.%s", method);
	cJSON *call = request_with(cJSON_CreateObject(), "method", cJSON_CreateString(name));
	if (more)
		call = request_with(call, "more", cJSON_CreateTrue());
	return request_with(call, "parameters", parameters);
}

int request_print(const char *method, const char *panel, cJSON *parameters, bool more, char **text,
		  struct problem *why)
{
	if (panel)
		parameters = request_with(parameters, "panel", cJSON_CreateString(panel));

	cJSON *call = envelope(method, parameters, more);
	int result = check_value(call, "", why);
	*text = result == 0 ? cJSON_PrintUnformatted(call) : NULL;
	cJSON_Delete(call);
	if (result < 0)
		return result;
	if (!*text)
		return problem_no_memory(why);

	size_t size = strlen(*text);
	if (size <= LIMIT_REQUEST_BYTES)
		return 0;
	cJSON_free(*text);
	*text = NULL;
	return problem_set(why, E2BIG,
			   "the request is %zu bytes, and the limit is 1 MiB: send less", size);
}
