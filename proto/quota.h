/* What one client may ask of the daemon. docs/limits.md explains each. */
#pragma once

enum {
	LIMIT_REQUEST_BYTES = 1024 * 1024,
	LIMIT_REQUEST_VALUES = 16384,
	LIMIT_REQUEST_DEPTH = 16,
	LIMIT_ITEMS = 512,
	LIMIT_SCREENS = 64,
	LIMIT_CONNECTIONS = 256,
	LIMIT_NAME_BYTES = 64, /* of a panel, a screen or an item id */
	LIMIT_SCREEN_BYTES = 1024 * 1024,
	LIMIT_ALL_SCREENS_BYTES = 3 * 1024 * 1024,
};
