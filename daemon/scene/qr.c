#include "scene/qr.h"

#include <errno.h>
#include <qrcodegen.h>
#include <string.h>

/* Version 29 has 133 modules a side: the last that fits a frame. */
enum { LAST_VERSION = 29, LEAST_GROUND = 1, FULL_GROUND = 4 };

/* The blob has a bitmap of `count` modules a side, 1 for dark, and then the text. */
static struct bitmap modules_of(const struct blob *code)
{
	return (struct bitmap){ code->count, code->count, blob_data(code) };
}

static const char *text_of(const struct blob *code)
{
	return code->bytes + bitmap_size(code->count, code->count);
}

static struct blob *pack(const uint8_t *symbol, const char *text)
{
	int side = qrcodegen_getSize(symbol);
	struct frame modules;

	frame_init(&modules, side, side);
	for (int y = 0; y < side; y++)
		for (int x = 0; x < side; x++)
			frame_put(&modules, x, y, qrcodegen_getModule(symbol, x, y));

	struct blob *code = blob_create(NULL, frame_size(&modules) + strlen(text));
	if (code) {
		code->count = side;
		memcpy(mempcpy(code->bytes, modules.bits, frame_size(&modules)), text,
		       strlen(text) + 1);
	}
	return code;
}

int qr_encode(struct blob **code, const char *text, int side, struct problem *why)
{
	if (!*code || strcmp(text_of(*code), text) != 0) {
		uint8_t symbol[qrcodegen_BUFFER_LEN_FOR_VERSION(LAST_VERSION)],
			spare[sizeof symbol];

		if (!qrcodegen_encodeText(text, spare, symbol, qrcodegen_Ecc_LOW, 1, LAST_VERSION,
					  qrcodegen_Mask_AUTO, true))
			return problem_set(why, EINVAL,
					   "%zu bytes are too many for a QR code; shorten it",
					   strlen(text));
		if (!blob_replace(code, pack(symbol, text)))
			return problem_no_memory(why);
	}

	int needed = (*code)->count + 2 * LEAST_GROUND;
	if (needed <= side)
		return 0;
	return problem_set(why, EINVAL,
			   "as a QR code this needs %d pixels a side, and there are %d; shorten it",
			   needed, side);
}

void qr_draw(const struct canvas *canvas, const struct blob *code, struct box box, enum align align,
	     enum align valign)
{
	struct bitmap modules = modules_of(code);
	int scale = LESSER(LESSER(box.w, box.h), FRAME_MAX_SIDE) / (modules.w + 2 * LEAST_GROUND);
	int side = modules.w * scale, widest = side + 2 * FULL_GROUND * scale;
	struct box ground =
		box_place(box, LESSER(box.w, widest), LESSER(box.h, widest), align, valign);
	struct box place = box_place(ground, side, side, ALIGN_CENTER, ALIGN_CENTER);
	struct canvas eraser = *canvas;

	eraser.ink = INK_CLEAR;
	canvas_fill(canvas, ground);
	canvas_stamp(&eraser, &modules, place.x, place.y, scale);
}
