#include "client/cli/setup/trial.h"

#include <errno.h>
#include <libgen.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/cli/card.h"
#include "client/cli/setup/daemon.h"
#include "proto/textfile.h"

enum { POLL_MS = 10, START_PATIENCE_MS = 30000 };

static void link_profiles(const struct trial *trial, const char *real_config)
{
	char folder[PATH_MAX], beside[PATH_MAX], resolved[PATH_MAX];

	snprintf(folder, sizeof(folder), "%s", real_config);
	snprintf(beside, sizeof(beside), "%s/panels", dirname(folder));
	if (realpath(beside, resolved) && symlink(resolved, trial->profiles) < 0)
		perror(trial->profiles);
}

int trial_begin(struct trial *trial, const char *real_config, struct problem *why)
{
	const char *parent = getenv("TMPDIR") && *getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp";

	memset(trial, 0, sizeof(*trial));
	snprintf(trial->folder, sizeof(trial->folder), "%s/oledd-setup-XXXXXX", parent);
	if (!mkdtemp(trial->folder))
		return problem_set(why, errno, "cannot make a folder in %s (%s): set TMPDIR",
				   parent, strerror(errno));
	snprintf(trial->config, sizeof(trial->config), "%s/oledd.conf", trial->folder);
	snprintf(trial->socket, sizeof(trial->socket), "%s/socket", trial->folder);
	snprintf(trial->profiles, sizeof(trial->profiles), "%s/panels", trial->folder);
	link_profiles(trial, real_config);
	return 0;
}

int trial_check(struct trial *trial, const struct plan *plan, struct problem *why)
{
	char text[PLAN_TEXT_BYTES];

	plan_format(plan, text);

	int result = textfile_replace(trial->config, text, strlen(text), 0600, why);
	return result < 0 ? problem_prefix(why, result, "%s", trial->config)
			  : daemon_check_config(trial->config, why);
}

static void stop_daemon(struct trial *trial)
{
	struct problem ignored;

	if (!trial->daemon.pid)
		return;
	kill(trial->daemon.pid, SIGTERM);
	child_finish(&trial->daemon, NULL, &ignored);
}

static int draw_card(struct olectl *oled)
{
	struct olectl_status *status;
	int result = olectl_get_status(oled, &status);

	if (result < 0)
		return result;

	struct olectl_screen *screen = olectl_screen_new(NULL);
	card_add(olectl_screen_root(screen), status->width, status->height);
	olectl_result_free(status);
	olectl_set_wait(oled, OLECTL_WAIT_SHOWN);
	result = olectl_draw(oled, screen);
	olectl_screen_free(screen);
	return result;
}

static int talk_to_daemon(struct trial *trial, struct olectl *oled, struct problem *why)
{
	for (int waited = 0; waited < START_PATIENCE_MS; waited += POLL_MS) {
		if (olectl_connect(oled) == 0 || child_has_ended(&trial->daemon))
			break;
		poll(NULL, 0, POLL_MS);
	}

	int result = draw_card(oled);
	if (result == 0)
		return 0;
	problem_set(why, -result, "%s", olectl_error_message(oled));
	/* A daemon that gave up knows better why. */
	kill(trial->daemon.pid, SIGTERM);
	child_finish(&trial->daemon, NULL, why);
	return result;
}

static int show(struct trial *trial, struct problem *why)
{
	const char *const arguments[] = { daemon_path(), "--config",    trial->config,
					  "--socket",    trial->socket, NULL };
	struct olectl *oled = olectl_new(trial->socket);
	int result = oled ? child_start(&trial->daemon, arguments, why) : problem_no_memory(why);

	if (result == 0)
		result = talk_to_daemon(trial, oled, why);
	olectl_free(oled);
	return result;
}

int trial_show(struct trial *trial, const struct plan *plan, struct problem *why)
{
	stop_daemon(trial);

	int result = trial_check(trial, plan, why);
	if (result < 0)
		return result;

	/* oledd locks its panel, and says so before it touches one that is locked. */
	result = show(trial, why);
	if (result == 0 || !strstr(why->message, "another oledd") || trial->service.keeper ||
	    !service_is_running())
		return result;
	puts("The oledd service holds this panel, so it is stopped until setup ends.");
	fflush(stdout);
	result = service_pause(&trial->service, why);
	return result < 0 ? result : show(trial, why);
}

void trial_end(struct trial *trial)
{
	stop_daemon(trial);
	service_resume(&trial->service);
	unlink(trial->config);
	unlink(trial->socket);
	unlink(trial->profiles);
	rmdir(trial->folder);
}
