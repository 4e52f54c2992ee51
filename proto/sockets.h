/* Where the daemon listens. */
#pragma once

#define SOCKET_SYSTEM_PATH "/run/oledd.sock"
#define SOCKET_USER_NAME "oledd.sock" /* in $XDG_RUNTIME_DIR */
