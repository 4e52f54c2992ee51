/* The library includes its own header through this one, so that only those names are visible. */
#pragma once

#pragma GCC visibility push(default)
#include "client/lib/olectl.h"
#pragma GCC visibility pop
