#include "fake_daemon.h"

#include <cJSON.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "unit.h"

static struct {
	struct fake_step steps[FAKE_STEPS + 1];
	char folder[32];
	struct sockaddr_un address;
	int listener;
	FILE *connections[FAKE_STEPS];
	int connection_count;
	char *requests[FAKE_STEPS];
	int request_count;
	pthread_t thread;
	pthread_barrier_t pause;
	bool running;
	struct olectl *oled;
} fake;

static char *with_double_quotes(const char *text)
{
	char *copy = strdup(text);

	for (char *quote = copy; (quote = strchr(quote, '\''));)
		*quote = '"';
	return copy;
}

static bool send_text(FILE *connection, const char *text, bool whole)
{
	char *json = with_double_quotes(text);
	ssize_t sent = send(fileno(connection), json, strlen(json) + whole, MSG_NOSIGNAL);

	free(json);
	return sent > 0;
}

static void take_step(const struct fake_step *step)
{
	FILE **connection = &fake.connections[fake.connection_count];
	size_t size = 0;

	switch (step->action) {
	case FAKE_ACCEPT:
		fake.connections[++fake.connection_count] =
			fdopen(accept(fake.listener, NULL, NULL), "r");
		break;
	case FAKE_READ:
		if (getdelim(&fake.requests[fake.request_count], &size, '\0', *connection) > 0)
			fake.request_count++;
		break;
	case FAKE_SEND:
	case FAKE_SEND_PART:
		send_text(*connection, step->text, step->action == FAKE_SEND);
		break;
	case FAKE_SEND_FOREVER:
		while (send_text(*connection, step->text, false))
			continue;
		break;
	case FAKE_CLOSE:
		fclose(*connection);
		*connection = NULL;
		break;
	default:
		pthread_barrier_wait(&fake.pause);
	}
}

static void *follow_script(void *steps)
{
	for (const struct fake_step *step = steps; step->action != FAKE_END; step++)
		take_step(step);
	return NULL;
}

struct olectl *fake_daemon_start(const struct fake_step steps[FAKE_STEPS + 1])
{
	memset(&fake, 0, sizeof(fake));
	memcpy(fake.steps, steps, sizeof(fake.steps));
	strcpy(fake.folder, "/tmp/olectl-test-XXXXXX");
	assert_non_null(mkdtemp(fake.folder));
	fake.address.sun_family = AF_UNIX;
	snprintf(fake.address.sun_path, sizeof(fake.address.sun_path), "%s/socket", fake.folder);

	fake.listener = socket(AF_UNIX, SOCK_STREAM, 0);
	assert_int_equal(
		bind(fake.listener, (struct sockaddr *)&fake.address, sizeof(fake.address)), 0);
	assert_int_equal(listen(fake.listener, 8), 0);
	pthread_barrier_init(&fake.pause, NULL, 2);
	assert_int_equal(pthread_create(&fake.thread, NULL, follow_script, fake.steps), 0);
	fake.running = true;

	fake.oled = olectl_new(fake.address.sun_path);
	olectl_set_timeout(fake.oled, 60000);
	return fake.oled;
}

void fake_daemon_resume(void)
{
	pthread_barrier_wait(&fake.pause);
}

void fake_daemon_finish(void)
{
	if (fake.running)
		pthread_join(fake.thread, NULL);
	fake.running = false;
}

int fake_daemon_request_count(void)
{
	fake_daemon_finish();
	return fake.request_count;
}

void fake_daemon_heard(int index, const char *expected)
{
	assert_true(index < fake_daemon_request_count());

	char *text = with_double_quotes(expected);
	cJSON *wanted = cJSON_Parse(text), *heard = cJSON_Parse(fake.requests[index]);
	if (!cJSON_Compare(wanted, heard, true))
		fail_msg("heard %s, not %s", fake.requests[index], text);
	cJSON_Delete(wanted);
	cJSON_Delete(heard);
	free(text);
}

void fake_daemon_stop(void)
{
	olectl_free(fake.oled);
	fake_daemon_finish();
	for (int i = 0; i < FAKE_STEPS; i++) {
		if (fake.connections[i])
			fclose(fake.connections[i]);
		free(fake.requests[i]);
	}
	pthread_barrier_destroy(&fake.pause);
	close(fake.listener);
	unlink(fake.address.sun_path);
	rmdir(fake.folder);
}
