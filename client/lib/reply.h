/* The Varlink envelope of a reply. */
#pragma once

#include <cJSON.h>

#include "proto/problem.h"

/* Returns 0, the error that the reply names, or -EPROTO if it is no reply to such a call. */
int reply_check(const cJSON *reply, bool may_continue, struct problem *why);

bool reply_continues(const cJSON *reply);

/* Returns -EPROTO. `what` completes "the daemon sent ...". */
int reply_nonsense(struct problem *why, const char *what);
