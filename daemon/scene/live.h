/* Live values of this machine, read only when something visible asks for them. */
#pragma once

struct live;

/* `root` goes before /proc and /sys: "" except in tests. */
struct live *live_create(const char *root);
void live_destroy(struct live *live);
