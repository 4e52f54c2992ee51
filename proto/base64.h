#pragma once

#include "proto/basics.h"

/* Returns a string for the caller to free, or NULL without memory. */
char *base64_encode(const uint8_t *bytes, size_t size);

/*
 * Decodes into new memory for the caller to free. Padding is optional and line breaks are
 * skipped. Returns 0, -EINVAL or -ENOMEM.
 */
int base64_decode(const char *text, uint8_t **bytes, size_t *size);
