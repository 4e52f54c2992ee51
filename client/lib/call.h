/* Calls and their replies, over a connection that is made again when that is safe. */
#pragma once

#include "client/lib/handle.h"

/* Both take `parameters`; NULL is a lack of memory. */

/* Waits, and gives the whole reply for the caller to delete. */
int call_query(struct olectl *oled, const char *method, cJSON *parameters, cJSON **reply);

/* For a method with no result. Waits as the handle says. */
int call_command(struct olectl *oled, const char *method, cJSON *parameters);

/* Takes the replies that have come for requests that did not wait, and notices a hang-up. */
void call_collect(struct olectl *oled);
