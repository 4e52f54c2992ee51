/* What every fuzz target defines and uses. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/problem.h"
#include "proto/utf8.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Unlike assert(), it is never compiled out. */
#define REQUIRE(condition)                                                                         \
	do {                                                                                       \
		if (!(condition)) {                                                                \
			fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition);    \
			abort();                                                                   \
		}                                                                                  \
	} while (0)

/* Every refusal gives a reason that is safe in a terminal, the journal and a JSON string. */
static inline void fuzz_require_reason(const struct problem *why)
{
	REQUIRE(why->message[0]);
	for (const char *at = why->message; *at;) {
		uint32_t character;
		size_t length = utf8_decode(at, strlen(at), &character);
		REQUIRE(length && !utf8_is_control(character));
		at += length;
	}
}
