/* A server on a socket of its own that follows a script, for the library's tests. */
#pragma once

#include "client/lib/olectl.h"

enum { FAKE_STEPS = 16 };

/* Single quotes stand for double ones in what is sent, and in what fake_daemon_heard() is given. */
struct fake_step {
	enum {
		FAKE_END,
		FAKE_ACCEPT,    /* the next connection; the one before stays open */
		FAKE_READ,      /* one request */
		FAKE_SEND,      /* `text` and a NUL */
		FAKE_SEND_PART, /* `text` alone */
		FAKE_SEND_FOREVER,
		FAKE_CLOSE,
		FAKE_PAUSE, /* until fake_daemon_resume() */
	} action;
	const char *text;
};

/* clang-format off */
#define ACCEPT { FAKE_ACCEPT, NULL }
#define READ { FAKE_READ, NULL }
#define SEND(text) { FAKE_SEND, text }
#define ANSWER(text) READ, SEND(text)
#define CLOSE { FAKE_CLOSE, NULL }
#define PAUSE { FAKE_PAUSE, NULL }
/* clang-format on */

/* Starts the script, and gives a handle for its socket. */
#define FAKE_DAEMON(...) fake_daemon_start((const struct fake_step[FAKE_STEPS + 1]){ __VA_ARGS__ })
struct olectl *fake_daemon_start(const struct fake_step steps[FAKE_STEPS + 1]);

/* Waits until the script has reached a pause, and lets it go on. */
void fake_daemon_resume(void);

/* Waits for the end of the script. */
void fake_daemon_finish(void);

/* After that: how many requests it read, and a check of one against the JSON expected. */
int fake_daemon_request_count(void);
void fake_daemon_heard(int index, const char *expected);

/* Frees the handle too. */
void fake_daemon_stop(void);
