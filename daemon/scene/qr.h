/* QR codes: dark modules on a lit ground, as scanners expect. */
#pragma once

#include "gfx/canvas.h"
#include "proto/problem.h"
#include "scene/blob.h"

/* The largest code, and its text in digits. */
enum { QR_MOST_BYTES = FRAME_MAX_BYTES + 4096 };

/*
 * Puts the code for `text` in `code`, unless it is there already. -EINVAL if it needs more than
 * `side` pixels, and then `code` may be as it was.
 */
int qr_encode(struct blob **code, const char *text, int side, struct problem *why);

/* As large as fits, with up to four modules of ground around it. */
void qr_draw(const struct canvas *canvas, const struct blob *code, struct box box, enum align align,
	     enum align valign);
