/* A folder of the target's own, for inputs that must be files. It is removed at exit. */
#pragma once

#include <stddef.h>

const char *scratch_folder(void);

/* The result lasts until the next call. */
const char *scratch_path(const char *name);

/* `name` may have one folder in front. */
void scratch_write(const char *name, const void *bytes, size_t size);
