/* Each file of this folder defines the commands on one line below. */
#pragma once

#include "client/cli/command.h"

extern const struct command text_command, notify_command, qr_command, progress_command;
extern const struct command image_command;
extern const struct command tail_command;
extern const struct command stream_command;
extern const struct command draw_command, clear_command, screens_command;
extern const struct command update_command;
extern const struct command on_command, standby_command, off_command, wake_command;
extern const struct command set_command, get_command;
extern const struct command status_command, panels_command, trace_command;
extern const struct command screenshot_command;
extern const struct command watch_command;
extern const struct command wear_command;
extern const struct command test_command;
extern const struct command setup_command;
