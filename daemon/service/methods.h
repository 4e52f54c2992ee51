/* Finds the method that a request names, and carries it out. */
#pragma once

#include "service/outputs.h"
#include "service/pending.h"

/* Replies on `pending->connection` and finishes the request, now or through `pending`. */
void methods_call(struct outputs *outputs, const struct caller *caller, struct pending *pending,
		  const char *text, size_t size);
