#include "gfx/canvas.h"

struct box box_intersect(struct box a, struct box b)
{
	int left = GREATER(a.x, b.x), right = LESSER(a.x + a.w, b.x + b.w);
	int top = GREATER(a.y, b.y), bottom = LESSER(a.y + a.h, b.y + b.h);

	if (right <= left || bottom <= top)
		return (struct box){ 0 };
	return (struct box){ left, top, right - left, bottom - top };
}

struct box box_inset(struct box box, int margin)
{
	return (struct box){ canvas_within_reach((int64_t)box.x + margin),
			     canvas_within_reach((int64_t)box.y + margin),
			     GREATER(0, box.w - 2 * margin), GREATER(0, box.h - 2 * margin) };
}

struct box box_place(struct box room, int w, int h, enum align align, enum align valign)
{
	return (struct box){ canvas_within_reach(room.x + align_offset(align, room.w, w)),
			     canvas_within_reach(room.y + align_offset(valign, room.h, h)), w, h };
}

struct canvas canvas_of(struct frame *frame)
{
	return (struct canvas){ frame, { 0, 0, frame->width, frame->height }, INK_SET };
}

struct canvas canvas_clipped(const struct canvas *canvas, struct box box)
{
	return (struct canvas){ canvas->frame, box_intersect(canvas->clip, box), canvas->ink };
}

static void apply(uint8_t *byte, unsigned bits, enum ink ink)
{
	if (ink == INK_SET)
		*byte = (uint8_t)(*byte | bits);
	else if (ink == INK_CLEAR)
		*byte = (uint8_t)(*byte & ~bits);
	else
		*byte = (uint8_t)(*byte ^ bits);
}

/* The bits of a row's byte number `at` that lie in `area`. */
static unsigned bits_inside(struct box area, int at)
{
	int before = GREATER(0, area.x - 8 * at), after = GREATER(0, 8 * at + 8 - area.x - area.w);
	return 0xffU >> before & 0xffU << after;
}

void canvas_pixel(const struct canvas *canvas, int x, int y)
{
	const struct box *clip = &canvas->clip;

	if (x >= clip->x && x < clip->x + clip->w && y >= clip->y && y < clip->y + clip->h)
		apply(&canvas->frame->bits[y * frame_stride(canvas->frame) + x / 8], 0x80U >> x % 8,
		      canvas->ink);
}

void canvas_fill(const struct canvas *canvas, struct box box)
{
	struct box area = box_intersect(canvas->clip, box);
	int stride = frame_stride(canvas->frame);

	for (int at = area.x / 8; 8 * at < area.x + area.w; at++) {
		unsigned bits = bits_inside(area, at);
		for (int y = area.y; y < area.y + area.h; y++)
			apply(&canvas->frame->bits[y * stride + at], bits, canvas->ink);
	}
}

/* Eight bits of a row, from column `x`, which is -7 or more. */
static unsigned eight_bits(const uint8_t *row, int stride, int x)
{
	int at = (x + 8) / 8 - 1, shift = (x + 8) % 8;
	unsigned first = at >= 0 ? row[at] : 0, second = shift && at + 1 < stride ? row[at + 1] : 0;
	return (first << 8 | second) >> (8 - shift);
}

static void transfer(const struct canvas *canvas, const struct bitmap *bitmap, const uint8_t *mask,
		     struct box place, bool opaque)
{
	struct box area = box_intersect(canvas->clip, place);
	int stride = frame_stride(canvas->frame), own_stride = (bitmap->w + 7) / 8;
	enum ink ink = canvas->ink;

	for (int at = area.x / 8; 8 * at < area.x + area.w; at++) {
		unsigned inside = bits_inside(area, at);
		int x = 8 * at - place.x;
		uint8_t *column = &canvas->frame->bits[at];

		for (int y = area.y; y < area.y + area.h; y++) {
			size_t row = (size_t)(y - place.y) * own_stride;
			unsigned covered = inside;
			if (mask)
				covered &= eight_bits(mask + row, own_stride, x);
			if (opaque)
				apply(column + y * stride, covered, INK_CLEAR);
			apply(column + y * stride,
			      covered & eight_bits(bitmap->bits + row, own_stride, x), ink);
		}
	}
}

void canvas_stamp(const struct canvas *canvas, const struct bitmap *bitmap, int x, int y, int scale)
{
	struct box place = { x, y, bitmap->w * scale, bitmap->h * scale };

	if (scale == 1) {
		transfer(canvas, bitmap, NULL, place, false);
		return;
	}
	if (box_is_empty(box_intersect(canvas->clip, place)))
		return;
	for (int row = 0; row < bitmap->h; row++) {
		for (int column = 0; column < bitmap->w; column++) {
			int start = column;
			while (column < bitmap->w && bitmap_get(bitmap, column, row))
				column++;
			if (column > start)
				canvas_fill(canvas,
					    (struct box){ x + start * scale, y + row * scale,
							  (column - start) * scale, scale });
		}
	}
}

void canvas_paste(const struct canvas *canvas, const struct bitmap *bitmap, const uint8_t *mask,
		  int x, int y)
{
	transfer(canvas, bitmap, mask, (struct box){ x, y, bitmap->w, bitmap->h },
		 canvas->ink == INK_SET);
}
