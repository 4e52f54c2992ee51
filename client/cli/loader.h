/* Loads the image libraries, which would otherwise slow the start of every command. */
#pragma once

#include "client/cli/image/codecs.h"

/* They stay loaded until the program exits. */
int loader_open_codecs(const struct codecs **codecs, struct problem *why);
