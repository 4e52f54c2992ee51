#include "client/lib/call.h"

#include <errno.h>
#include <string.h>

#include "client/lib/deadline.h"
#include "client/lib/reply.h"
#include "client/lib/request.h"

/* Deletes a reply that is an error. After nonsense, nothing more on the connection is trusted. */
static int judge(struct olectl *oled, cJSON **reply, struct problem *why)
{
	int result = reply_check(*reply, false, why);

	if (result < 0) {
		cJSON_Delete(*reply);
		*reply = NULL;
	}
	if (result == -EPROTO)
		channel_close(&oled->calls);
	return result;
}

/* Books how the oldest request that did not wait has ended. */
static void settle(struct olectl *oled, int result, cJSON *reply, struct problem *why)
{
	if (result == 0)
		result = judge(oled, &reply, why);
	cJSON_Delete(reply);
	oled->unanswered = oled->calls.fd < 0 ? 0 : oled->unanswered - 1;
	if (result < 0 && oled->late_error == 0) {
		oled->late_error = result;
		oled->late_why = *why;
	}
}

void call_collect(struct olectl *oled)
{
	struct problem why;

	while (oled->calls.fd >= 0) {
		cJSON *reply = NULL;
		int result = channel_poll(&oled->calls, &reply, &why);

		if (oled->unanswered == 0) {
			/* Anything that comes unasked would be taken for the next reply. */
			if (result != -EAGAIN || oled->calls.input_size > 0 || oled->calls.output)
				channel_close(&oled->calls);
			cJSON_Delete(reply);
			return;
		}
		if (result == -EAGAIN)
			return;
		settle(oled, result, reply, &why);
	}
}

static int connect_by(struct olectl *oled, nsec_t deadline)
{
	call_collect(oled);
	if (oled->calls.fd >= 0)
		return 0;
	return channel_open(&oled->calls, oled->socket_path, deadline, &oled->why);
}

int olectl_connect(struct olectl *oled)
{
	return connect_by(oled, deadline_in(oled->timeout_ms));
}

static void await_earlier_replies(struct olectl *oled, nsec_t deadline)
{
	struct problem why;

	while (oled->unanswered > 0) {
		cJSON *reply = NULL;
		int result = channel_await(&oled->calls, deadline, &reply, &why);

		settle(oled, result, reply, &why);
	}
}

static int exchange(struct olectl *oled, const char *request, nsec_t deadline, cJSON **reply)
{
	int result = connect_by(oled, deadline);

	if (result == 0)
		result = channel_send(&oled->calls, request, &oled->why);
	if (result == 0)
		result = channel_await(&oled->calls, deadline, reply, &oled->why);
	return result < 0 ? result : judge(oled, reply, &oled->why);
}

/* An update may add to a log or a graph; every other method can be applied twice. */
static bool may_repeat(const char *method)
{
	return strcmp(method, "Update") != 0;
}

int call_query(struct olectl *oled, const char *method, cJSON *parameters, cJSON **reply)
{
	nsec_t deadline = deadline_in(oled->timeout_ms);
	char *request;
	int result = request_print(method, oled->panel, parameters, false, &request, &oled->why);

	*reply = NULL;
	if (result < 0)
		return result;
	await_earlier_replies(oled, deadline);
	result = exchange(oled, request, deadline, reply);
	if (result == -ECONNRESET && may_repeat(method))
		result = exchange(oled, request, deadline, reply);
	cJSON_free(request);
	return result;
}

static int send_without_waiting(struct olectl *oled, const char *method, cJSON *parameters)
{
	char *request;
	int result = request_print(method, oled->panel, parameters, false, &request, &oled->why);

	if (result < 0)
		return result;
	result = connect_by(oled, deadline_now());
	if (result == 0 && oled->calls.output)
		result = problem_set(
			&oled->why, EAGAIN,
			"oledd has not read the request before: dispatch, then try again");
	if (result == 0)
		result = channel_send(&oled->calls, request, &oled->why);
	if (result == 0)
		oled->unanswered++;
	cJSON_free(request);
	return result;
}

int call_command(struct olectl *oled, const char *method, cJSON *parameters)
{
	cJSON *reply;

	if (oled->wait == OLECTL_WAIT_NONE)
		return send_without_waiting(oled, method, parameters);

	int result = call_query(oled, method, parameters, &reply);
	cJSON_Delete(reply);
	return result;
}
