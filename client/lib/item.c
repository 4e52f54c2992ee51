/* A typed call for each kind of item. */
#include "client/lib/screen.h"

static struct olectl_item *add(struct olectl_item *parent, const char *type)
{
	struct olectl_item *item = screen_add(parent);

	screen_set(item, "type", cJSON_CreateString(type));
	return item;
}

static struct olectl_item *add_at(struct olectl_item *parent, const char *type, int x, int y)
{
	struct olectl_item *item = add(parent, type);

	olectl_item_set_position(item, x, y);
	return item;
}

static struct olectl_item *with_size(struct olectl_item *item, int w, int h)
{
	olectl_item_set_width(item, w);
	olectl_item_set_height(item, h);
	return item;
}

static struct olectl_item *with_text(struct olectl_item *item, const char *text)
{
	olectl_item_set_text(item, text);
	return item;
}

struct olectl_item *olectl_add_text(struct olectl_item *parent, const char *text)
{
	return with_text(add(parent, "text"), text);
}

struct olectl_item *olectl_add_template(struct olectl_item *parent, const char *pattern)
{
	struct olectl_item *item = add(parent, "text");

	olectl_item_set_template(item, pattern);
	return item;
}

struct olectl_item *olectl_add_pixel(struct olectl_item *parent, int x, int y)
{
	return add_at(parent, "pixel", x, y);
}

struct olectl_item *olectl_add_line(struct olectl_item *parent, int x, int y, int x2, int y2)
{
	struct olectl_item *item = add_at(parent, "line", x, y);

	olectl_item_set_end(item, x2, y2);
	return item;
}

struct olectl_item *olectl_add_rect(struct olectl_item *parent, int x, int y, int w, int h)
{
	return with_size(add_at(parent, "rect", x, y), w, h);
}

struct olectl_item *olectl_add_circle(struct olectl_item *parent, int x, int y, int radius)
{
	struct olectl_item *item = add_at(parent, "circle", x, y);

	olectl_item_set_radius(item, radius);
	return item;
}

struct olectl_item *olectl_add_polygon(struct olectl_item *parent,
				       const struct olectl_point *points, size_t count)
{
	struct olectl_item *item = add(parent, "polygon");

	olectl_item_set_points(item, points, count);
	return item;
}

struct olectl_item *olectl_add_bitmap(struct olectl_item *parent, int w, int h, const uint8_t *bits)
{
	struct olectl_item *item = with_size(add(parent, "bitmap"), w, h);

	/* The daemon explains a size that makes no sense. */
	olectl_item_set_data(item, bits, w > 0 && h > 0 ? ((size_t)w + 7) / 8 * h : 0);
	return item;
}

struct olectl_item *olectl_add_animation(struct olectl_item *parent, int w, int h)
{
	return with_size(add(parent, "animation"), w, h);
}

struct olectl_item *olectl_add_qr(struct olectl_item *parent, const char *text)
{
	return with_text(add(parent, "qr"), text);
}

struct olectl_item *olectl_add_icon(struct olectl_item *parent, const char *name)
{
	struct olectl_item *item = add(parent, "icon");

	olectl_item_set_name(item, name);
	return item;
}

struct olectl_item *olectl_add_bar(struct olectl_item *parent)
{
	return add(parent, "bar");
}

struct olectl_item *olectl_add_gauge(struct olectl_item *parent)
{
	return add(parent, "gauge");
}

struct olectl_item *olectl_add_graph(struct olectl_item *parent)
{
	return add(parent, "graph");
}

struct olectl_item *olectl_add_log(struct olectl_item *parent)
{
	return add(parent, "log");
}

struct olectl_item *olectl_add_row(struct olectl_item *parent)
{
	return add(parent, "row");
}

struct olectl_item *olectl_add_column(struct olectl_item *parent)
{
	return add(parent, "column");
}
