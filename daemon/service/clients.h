/* Accepts connections, and knows whose each is. */
#pragma once

#include "service/outputs.h"

struct clients;

/* Borrows the listening socket and the outputs. */
struct clients *clients_create(struct ev_loop *loop, int listener, struct outputs *outputs);

/* Closes every connection. */
void clients_destroy(struct clients *clients);
