/* Values as people type them, in any letter case. Each parser fails with -EINVAL. */
#pragma once

#include "proto/problem.h"

/* "700ms", "1.5 s", "5 min", "5m", "1h30m", "300" (seconds). "never" and 0 give NEVER. */
int units_parse_duration(const char *text, nsec_t *out, struct problem *why);

/* Writes the shortest exact form that units_parse_duration() reads. */
void units_format_duration(nsec_t duration, char *out, size_t size);

/* "8MHz", "400 kHz", "400k", "8000000" */
int units_parse_hertz(const char *text, uint32_t *out, struct problem *why);

/* yes, on, true, 1; no, off, false, 0 */
int units_parse_bool(const char *text, bool *out, struct problem *why);

/* Decimal, or hexadecimal after "0x". */
int units_parse_int(const char *text, int min, int max, int *out, struct problem *why);

/* Always hexadecimal, as datasheets write it: "0x3c", "3C", "3Ch". */
int units_parse_byte(const char *text, uint8_t *out, struct problem *why);
