/*
 * libolectl: draws on the OLED panels that oledd owns. See libolectl(3).
 *
 * A function that can fail returns 0 or a negative errno, and olectl_error_message() then gives
 * the reason. Text is UTF-8, and is copied. Every function that frees accepts NULL. One thread at
 * a time may use a handle. The library never prints, exits or raises a signal.
 */
#ifndef OLECTL_H
#define OLECTL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct olectl;
struct olectl_screen;
struct olectl_item;

/* The connection */

/*
 * Returns NULL without memory or descriptors. The first call connects, and a later one connects
 * again if the daemon has restarted. With a NULL path, the socket is $OLEDD_SOCKET; or, without
 * that, the system's and then $XDG_RUNTIME_DIR/oledd.sock.
 */
struct olectl *olectl_new(const char *socket_path);
void olectl_free(struct olectl *oled);

/* Connects now, to learn early whether the daemon can be reached. */
int olectl_connect(struct olectl *oled);

/* The panel for the calls that follow. NULL, the default, is the first in the config. */
int olectl_set_panel(struct olectl *oled, const char *name);

/* How long a call may take before -ETIMEDOUT. The default is 10 seconds; -1 is for ever. */
void olectl_set_timeout(struct olectl *oled, int timeout_ms);

enum olectl_wait {
	OLECTL_WAIT_ACCEPTED, /* the default: until the daemon has replied */
	OLECTL_WAIT_SHOWN,    /* until the glass is up to date, too */
	OLECTL_WAIT_NONE      /* not at all: olectl_dispatch() reports a refusal later */
};

/*
 * How long the calls that give no result wait. With OLECTL_WAIT_NONE they fail with -EAGAIN
 * while the daemon has not read the request before.
 */
void olectl_set_wait(struct olectl *oled, enum olectl_wait wait);

/* Of the last failure: one sentence, safe to print; and the field at fault, or "". */
const char *olectl_error_message(const struct olectl *oled);
const char *olectl_error_field(const struct olectl *oled);

/*
 * Screens
 *
 * Building a screen needs no checks. A NULL screen or item is passed over, and olectl_draw() or
 * olectl_update() reports the first thing that went wrong.
 */

/* A NULL name is "main". */
struct olectl_screen *olectl_screen_new(const char *name);
void olectl_screen_free(struct olectl_screen *screen);

/*
 * Takes a screen file: a list of items, or an object with Draw's parameters. It replaces the items
 * added so far, but what has been set on the screen stays. Errors give a line and column.
 */
void olectl_screen_load(struct olectl_screen *screen, const char *json, size_t size);

/* These three matter to olectl_draw() alone. A transient screen goes with the connection. */
void olectl_screen_set_priority(struct olectl_screen *screen, int priority);
void olectl_screen_set_ttl(struct olectl_screen *screen, int64_t ttl_ms);
void olectl_screen_set_transient(struct olectl_screen *screen, bool transient);

void olectl_screen_set_wake(struct olectl_screen *screen, bool wake);

/* The parent of the screen's items. Every item belongs to its screen, and goes with it. */
struct olectl_item *olectl_screen_root(struct olectl_screen *screen);

/* For olectl_update(): the fields set on this item replace those of the one with that id. */
struct olectl_item *olectl_screen_change(struct olectl_screen *screen, const char *id);

/* Items. `parent` is the screen's root, a row or a column. */

struct olectl_point {
	int x, y;
};

struct olectl_item *olectl_add_text(struct olectl_item *parent, const char *text);
/* Text with live values, such as "{hostname}". */
struct olectl_item *olectl_add_template(struct olectl_item *parent, const char *pattern);
struct olectl_item *olectl_add_pixel(struct olectl_item *parent, int x, int y);
struct olectl_item *olectl_add_line(struct olectl_item *parent, int x, int y, int x2, int y2);
struct olectl_item *olectl_add_rect(struct olectl_item *parent, int x, int y, int w, int h);
struct olectl_item *olectl_add_circle(struct olectl_item *parent, int x, int y, int radius);
struct olectl_item *olectl_add_polygon(struct olectl_item *parent,
				       const struct olectl_point *points, size_t count);
/* `bits`: rows from the top, each padded to whole bytes, leftmost pixel in the top bit, 1 lit. */
struct olectl_item *olectl_add_bitmap(struct olectl_item *parent, int w, int h,
				      const uint8_t *bits);
/* Give it frames with olectl_item_add_frame(). */
struct olectl_item *olectl_add_animation(struct olectl_item *parent, int w, int h);
struct olectl_item *olectl_add_bar(struct olectl_item *parent);
struct olectl_item *olectl_add_gauge(struct olectl_item *parent);
struct olectl_item *olectl_add_graph(struct olectl_item *parent);
struct olectl_item *olectl_add_log(struct olectl_item *parent);
struct olectl_item *olectl_add_qr(struct olectl_item *parent, const char *text);
struct olectl_item *olectl_add_icon(struct olectl_item *parent, const char *name);
struct olectl_item *olectl_add_row(struct olectl_item *parent);
struct olectl_item *olectl_add_column(struct olectl_item *parent);

/* Fields, named as in the protocol. A NULL string leaves the field out. */

enum olectl_ink { OLECTL_INK_SET, OLECTL_INK_CLEAR, OLECTL_INK_INVERT };
enum olectl_align { OLECTL_ALIGN_LEFT, OLECTL_ALIGN_CENTER, OLECTL_ALIGN_RIGHT };
enum olectl_valign { OLECTL_VALIGN_TOP, OLECTL_VALIGN_MIDDLE, OLECTL_VALIGN_BOTTOM };

void olectl_item_set_id(struct olectl_item *item, const char *id);
void olectl_item_set_position(struct olectl_item *item, int x, int y);
void olectl_item_set_width(struct olectl_item *item, int w);
void olectl_item_set_height(struct olectl_item *item, int h);
void olectl_item_set_ink(struct olectl_item *item, enum olectl_ink ink);
void olectl_item_set_hidden(struct olectl_item *item, bool hidden);
void olectl_item_set_grow(struct olectl_item *item, int share);
void olectl_item_set_align(struct olectl_item *item, enum olectl_align align);
void olectl_item_set_valign(struct olectl_item *item, enum olectl_valign valign);
void olectl_item_set_gap(struct olectl_item *item, int pixels);
void olectl_item_set_padding(struct olectl_item *item, int pixels);

void olectl_item_set_text(struct olectl_item *item, const char *text);
void olectl_item_set_template(struct olectl_item *item, const char *pattern);
void olectl_item_set_font(struct olectl_item *item, const char *name);
void olectl_item_set_size(struct olectl_item *item, int line_height);
void olectl_item_set_wrap(struct olectl_item *item, bool wrap);
void olectl_item_set_ellipsis(struct olectl_item *item, bool ellipsis);
void olectl_item_set_marquee(struct olectl_item *item, int pixels_a_second);
void olectl_item_set_lines(struct olectl_item *item, const char *const *lines, size_t count);
void olectl_item_append_line(struct olectl_item *item, const char *line);
void olectl_item_set_name(struct olectl_item *item, const char *icon_name);

void olectl_item_set_end(struct olectl_item *item, int x2, int y2);
void olectl_item_set_radius(struct olectl_item *item, int radius);
void olectl_item_set_fill(struct olectl_item *item, bool fill);
void olectl_item_set_points(struct olectl_item *item, const struct olectl_point *points,
			    size_t count);

void olectl_item_set_data(struct olectl_item *item, const uint8_t *bits, size_t size);
void olectl_item_set_mask(struct olectl_item *item, const uint8_t *bits, size_t size);
void olectl_item_add_frame(struct olectl_item *item, const uint8_t *bits, size_t size,
			   int duration_ms);
void olectl_item_set_loops(struct olectl_item *item, int loops);

void olectl_item_set_value(struct olectl_item *item, double value);
void olectl_item_set_range(struct olectl_item *item, double min, double max);
void olectl_item_set_source(struct olectl_item *item, const char *live_value);
void olectl_item_set_values(struct olectl_item *item, const double *values, size_t count);
void olectl_item_set_push(struct olectl_item *item, double value);
void olectl_item_set_interval(struct olectl_item *item, int interval_ms);

/* Any field, such as one that is newer than this library, with its value written as JSON. */
void olectl_item_set_json(struct olectl_item *item, const char *field, const char *json);

/* Drawing */

/* Replaces the daemon's screen of that name. `screen` can be changed and drawn again. */
int olectl_draw(struct olectl *oled, const struct olectl_screen *screen);
int olectl_update(struct olectl *oled, const struct olectl_screen *changes);
/* Removes a screen, if it exists. NULL is "main". */
int olectl_clear(struct olectl *oled, const char *screen_name);
/* Shows text on "main", centred, in the largest font that fits. */
int olectl_show_text(struct olectl *oled, const char *text);

/* Power and settings */

enum olectl_power {
	OLECTL_POWER_UNKNOWN, /* a state that is newer than this library */
	OLECTL_POWER_OFF,
	OLECTL_POWER_STARTING,
	OLECTL_POWER_ON,
	OLECTL_POWER_STANDBY,
	OLECTL_POWER_STOPPING,
	OLECTL_POWER_FAULT
};

const char *olectl_power_name(enum olectl_power power);

/* On, standby or off. The last two hold until on or olectl_wake(). */
int olectl_set_power(struct olectl *oled, enum olectl_power power);
int olectl_wake(struct olectl *oled);

struct olectl_setting {
	const char *key;
	const char *value; /* as in the config file, or "default" */
};

/* Applies all of them or none. With `save` they outlast a restart. */
int olectl_configure(struct olectl *oled, const struct olectl_setting *settings, size_t count,
		     bool save);

/*
 * Results
 *
 * The library allocates these and olectl_result_free() frees them; a failed call gives NULL.
 * Later versions add members at the end, so never copy one or take its size. Lists end with
 * NULL. Other clients choose some of the strings: escape them before they reach a terminal.
 */

struct olectl_status {
	const char *name;
	const char *model;
	int width, height; /* as rotated */
	enum olectl_power power;
	const char *bus;
	const char *device; /* or NULL */
	const char *idle;   /* active, dim, saver, standby or off */
	const char *screen; /* NULL for the idle screen */
	const char *fault;  /* what is wrong and what to do, or NULL */
	int64_t bus_errors, frames_shown, frames_dropped, bytes_sent;
	const char *const *broken_rules; /* empty except on a virtual panel */
};

struct olectl_settings {
	const struct olectl_setting *const *settings;
};

struct olectl_picture {
	int width, height;
	size_t stride;       /* bytes a row */
	const uint8_t *bits; /* as for olectl_add_bitmap() */
};

struct olectl_panel_info {
	const char *name;
	const char *model;
	int width, height;
	enum olectl_power power;
};

struct olectl_panel_list {
	const struct olectl_panel_info *const *panels;
};

struct olectl_screen_info {
	const char *name;
	int priority;
	int items;
	int64_t uid;
	int64_t ttl_ms; /* time left, or -1 */
	bool visible, transient;
};

struct olectl_screen_list {
	const struct olectl_screen_info *const *screens; /* highest priority first */
};

/* An estimate. Hours are lit time, weighted by brightness. */
struct olectl_wear {
	int width, height;
	const uint8_t *levels; /* a byte a pixel: 0 is unworn and 255 the worst */
	int worst_x, worst_y;
	double worst_hours, mean_hours;
	int64_t rated_hours; /* or -1 */
};

struct olectl_trace {
	const char *const *lines;
};

int olectl_get_status(struct olectl *oled, struct olectl_status **status);
int olectl_get_settings(struct olectl *oled, struct olectl_settings **settings);
/* What a person sees, upright. */
int olectl_snapshot(struct olectl *oled, struct olectl_picture **picture);
int olectl_list_panels(struct olectl *oled, struct olectl_panel_list **list);
int olectl_list_screens(struct olectl *oled, struct olectl_screen_list **list);
int olectl_get_wear(struct olectl *oled, struct olectl_wear **wear);
/* The recent bus traffic, decoded. */
int olectl_get_trace(struct olectl *oled, struct olectl_trace **trace);

/* A result, or what a handler is given, as the daemon's JSON. free() it. NULL without memory. */
char *olectl_result_json(const void *result);
void olectl_result_free(void *result);

/* Events */

enum olectl_event_type {
	OLECTL_EVENT_UNKNOWN, /* one that is newer than this library */
	OLECTL_EVENT_FRAME,
	OLECTL_EVENT_POWER,
	OLECTL_EVENT_SHOWN,
	OLECTL_EVENT_HIDDEN,
	OLECTL_EVENT_BUTTON
};

struct olectl_event {
	enum olectl_event_type type;
	const struct olectl_picture *frame;
	enum olectl_power power;
	const char *screen; /* shown, hidden; NULL for the idle screen */
	const char *button; /* wake or next */
};

/*
 * What a handler is given lasts until it returns. It may use the handle, but must not free it or
 * call olectl_dispatch().
 */
typedef void (*olectl_event_handler)(const struct olectl_event *event, void *data);
typedef void (*olectl_trace_handler)(const struct olectl_trace *trace, void *data);

/*
 * Each waits for the first news and hands it over; olectl_dispatch() brings the rest. A second
 * call replaces the first, and a NULL handler stops it.
 */
int olectl_watch(struct olectl *oled, bool frames, olectl_event_handler handler, void *data);
int olectl_follow_trace(struct olectl *oled, olectl_trace_handler handler, void *data);

/* Readable when olectl_dispatch() has work. It stays the same for the life of the handle. */
int olectl_get_fd(const struct olectl *oled);

/*
 * Waits up to `timeout_ms` (0: not at all, -1: for ever) or until a signal, then runs handlers.
 * It fails if a request that did not wait was refused, or if a watch or trace has ended, as it
 * does with -ECONNRESET when the daemon stops: start it again to go on.
 */
int olectl_dispatch(struct olectl *oled, int timeout_ms);

#ifdef __cplusplus
}
#endif

#endif
