#include "client/cli/table.h"

#include <string.h>

#include "client/cli/commands/commands.h"
#include "proto/suggest.h"

/* clang-format off */
const struct command *const table_commands[] = {
	&text_command,
	&notify_command,
	&image_command,
	&qr_command,
	&progress_command,
	&tail_command,
	&stream_command,
	&draw_command,
	&update_command,
	&clear_command,
	&screens_command,
	&on_command,
	&standby_command,
	&off_command,
	&wake_command,
	&set_command,
	&get_command,
	&status_command,
	&panels_command,
	&screenshot_command,
	&watch_command,
	&wear_command,
	&test_command,
	&setup_command,
	&trace_command,
	NULL,
};
/* clang-format on */

const struct option_spec table_common_options[] = {
	{ "socket", "PATH", "the daemon's socket" },
	{ "panel", "NAME", "the panel; the first in the config by default" },
	{ "timeout", "TIME", "how long to wait for the daemon (10s), or never" },
	{ "help", NULL, "show this help" },
	{ "version", NULL, "show the version" },
	{ 0 },
};

int table_find(const char *name, const struct command **command, struct problem *why)
{
	const char *names[COUNT_OF(table_commands)] = { 0 };

	for (size_t i = 0; table_commands[i]; i++) {
		names[i] = table_commands[i]->name;
		if (strcmp(name, names[i]) == 0) {
			*command = table_commands[i];
			return 0;
		}
	}
	return problem_set(why, USAGE, "unknown command \"%.60s\": %s", name,
			   suggest_mend(name, names).text);
}
