libolectl(3)

# NAME

libolectl - draw on the OLED panels that oledd owns

# SYNOPSIS

```
#include <olectl.h>

cc program.c $(pkg-config --cflags --libs olectl)
```

# DESCRIPTION

libolectl is the C and C++ client of *oledd*(8). It has a typed call for every
method and item of the protocol. It never prints, exits or raises a signal.

A function that can fail returns 0 or a negative errno. Text is UTF-8, and is
copied. Every function that frees accepts NULL. One thread at a time may use a
handle or a screen.

Below, _oled_ is a struct olectl \*, _screen_ is a struct olectl_screen \*, and
_item_ and _parent_ are a struct olectl_item \*.

# THE CONNECTION

struct olectl \**olectl_new*(const char \*socket_path)++
void *olectl_free*(oled)
	Make and free a handle. It is NULL without memory or descriptors. With a
	NULL path the socket is *$OLEDD_SOCKET*; or, without that,
	_/run/oledd.sock_ and then _$XDG_RUNTIME_DIR/oledd.sock_.

	The first call connects, and a later one connects again if the daemon has
	restarted. A call that a restart cuts short is sent once more, except for
	an update, which could add to a graph or a log twice.

int *olectl_connect*(oled)
	Connect now, to learn early whether the daemon can be reached.

int *olectl_set_panel*(oled, const char \*name)
	Choose the panel for the calls that follow. NULL, the default, is the first
	in the config.

void *olectl_set_timeout*(oled, int timeout_ms)
	How long a call may take. The default is 10 seconds; -1 is for ever. A
	time-out closes the connection, and so removes its transient screens.

void *olectl_set_wait*(oled, enum olectl_wait wait)
	How long the calls that give no result wait. *OLECTL_WAIT_ACCEPTED*, the
	default, waits for the daemon's reply, and *OLECTL_WAIT_SHOWN* for the glass
	too. *OLECTL_WAIT_NONE* never blocks, and *olectl_dispatch*() reports a
	refusal later.

const char \**olectl_error_message*(oled)++
const char \**olectl_error_field*(oled)
	Of the last failure: one sentence with the cause and the mend, which is safe
	to print; and the field at fault, such as "items[2].text", or "".

# SCREENS

A screen is built in memory and then sent. Building needs no checks: a NULL
screen or item is passed over, and sending reports the first thing that went
wrong.

struct olectl_screen \**olectl_screen_new*(const char \*name)++
void *olectl_screen_free*(screen)
	A NULL name is "main". Its items are freed with it.

struct olectl_item \**olectl_screen_root*(screen)
	The parent of the screen's items.

void *olectl_screen_load*(screen, const char \*json, size_t size)
	Replace the items with those of a screen file, as *oledctl draw* reads it.
	What has been set on the screen overrides the file. Errors give a line and
	column.

void *olectl_screen_set_priority*(screen, int priority)++
void *olectl_screen_set_ttl*(screen, int64_t ttl_ms)++
void *olectl_screen_set_transient*(screen, bool transient)++
void *olectl_screen_set_wake*(screen, bool wake)
	The highest priority shows: 0 to 100, and 50 by default. A screen stays
	until it is cleared, unless it has a lifetime, or is transient and so goes
	with the connection. With wake false, sending it does not count as activity.

int *olectl_draw*(oled, const struct olectl_screen \*screen)
	Replace the daemon's screen of that name. The screen can be changed and
	drawn again.

struct olectl_item \**olectl_screen_change*(screen, const char \*id)++
int *olectl_update*(oled, const struct olectl_screen \*changes)
	For an update, make a screen of the same name, and set fields on the items
	that *olectl_screen_change*() gives. They replace those of the items with
	these ids, all at once or not at all.

int *olectl_clear*(oled, const char \*screen_name)
	Remove a screen, if it exists. NULL is "main".

int *olectl_show_text*(oled, const char \*text)
	Show text on "main", centred, in the largest font that fits.

# ITEMS

Each of these returns the new item. _parent_ is a screen's root, a row or a
column. Items and their fields are described in _items.md_, in oledd's
documentation.

*olectl_add_text*(parent, const char \*text)++
*olectl_add_template*(parent, const char \*pattern)
	Literal text; and text with live values, such as "{hostname}".

*olectl_add_pixel*(parent, int x, int y)++
*olectl_add_line*(parent, int x, int y, int x2, int y2)++
*olectl_add_rect*(parent, int x, int y, int w, int h)++
*olectl_add_circle*(parent, int x, int y, int radius)++
*olectl_add_polygon*(parent, const struct olectl_point \*points, size_t count)
	Shapes.

*olectl_add_bitmap*(parent, int w, int h, const uint8_t \*bits)++
*olectl_add_animation*(parent, int w, int h)
	Bits are rows from the top, each padded to whole bytes, with the leftmost
	pixel in the top bit; 1 is lit. *olectl_item_add_frame*() gives an animation
	its pictures.

*olectl_add_bar*(parent)++
*olectl_add_gauge*(parent)++
*olectl_add_graph*(parent)++
*olectl_add_log*(parent)++
*olectl_add_qr*(parent, const char \*text)++
*olectl_add_icon*(parent, const char \*name)
	Meters, a scrolling log, a QR code and an icon.

*olectl_add_row*(parent)++
*olectl_add_column*(parent)
	Parents that lay their children out.

# FIELDS

These return nothing. Each sets the protocol's field of the same name, or those
that its arguments name. A NULL string leaves the field out. The daemon refuses
a field that the item's type does not use.

*olectl_item_set_id*(item, const char \*id)++
*olectl_item_set_position*(item, int x, int y)++
*olectl_item_set_width*(item, int w)++
*olectl_item_set_height*(item, int h)++
*olectl_item_set_ink*(item, enum olectl_ink ink)++
*olectl_item_set_hidden*(item, bool hidden)
	Of any item. The ink is *OLECTL_INK_SET*, *OLECTL_INK_CLEAR* or
	*OLECTL_INK_INVERT*.

*olectl_item_set_align*(item, enum olectl_align align)++
*olectl_item_set_valign*(item, enum olectl_valign valign)++
*olectl_item_set_grow*(item, int share)++
*olectl_item_set_gap*(item, int pixels)++
*olectl_item_set_padding*(item, int pixels)
	Layout. Across, *OLECTL_ALIGN_LEFT*, *OLECTL_ALIGN_CENTER* or
	*OLECTL_ALIGN_RIGHT*; down, *OLECTL_VALIGN_TOP*, *OLECTL_VALIGN_MIDDLE* or
	*OLECTL_VALIGN_BOTTOM*.

*olectl_item_set_text*(item, const char \*text)++
*olectl_item_set_template*(item, const char \*pattern)++
*olectl_item_set_font*(item, const char \*name)++
*olectl_item_set_size*(item, int line_height)++
*olectl_item_set_wrap*(item, bool wrap)++
*olectl_item_set_ellipsis*(item, bool ellipsis)++
*olectl_item_set_marquee*(item, int pixels_a_second)
	Of text.

*olectl_item_set_lines*(item, const char \*const \*lines, size_t count)++
*olectl_item_append_line*(item, const char \*line)
	Of a log: replace its lines, or add one.

*olectl_item_set_name*(item, const char \*icon_name)
	Of an icon.

*olectl_item_set_end*(item, int x2, int y2)++
*olectl_item_set_radius*(item, int radius)++
*olectl_item_set_fill*(item, bool fill)++
*olectl_item_set_points*(item, const struct olectl_point \*points, size_t count)
	Of shapes.

*olectl_item_set_data*(item, const uint8_t \*bits, size_t size)++
*olectl_item_set_mask*(item, const uint8_t \*bits, size_t size)++
*olectl_item_add_frame*(item, const uint8_t \*bits, size_t size, int duration_ms)++
*olectl_item_set_loops*(item, int loops)
	Of bitmaps and animations. Where the mask is 0, what is beneath shows.

*olectl_item_set_value*(item, double value)++
*olectl_item_set_range*(item, double min, double max)++
*olectl_item_set_source*(item, const char \*live_value)++
*olectl_item_set_values*(item, const double \*values, size_t count)++
*olectl_item_set_push*(item, double value)++
*olectl_item_set_interval*(item, int interval_ms)
	Of meters. A source is a live value, such as "cpu". A push adds one value
	to a graph.

*olectl_item_set_json*(item, const char \*field, const char \*json)
	Any field but "items", with its value written as JSON: for fields that are
	newer than the library.

# POWER AND SETTINGS

int *olectl_set_power*(oled, enum olectl_power power)++
int *olectl_wake*(oled)
	The power is *OLECTL_POWER_ON*, *OLECTL_POWER_STANDBY* or
	*OLECTL_POWER_OFF*, and the call returns when that is reached. The last two
	hold until on, or until a wake, which also counts as activity.

const char \**olectl_power_name*(enum olectl_power power)
	A state as a word. A panel can also be *OLECTL_POWER_STARTING*,
	*OLECTL_POWER_STOPPING* or *OLECTL_POWER_FAULT*; *OLECTL_POWER_UNKNOWN* is a
	state that is newer than the library.

int *olectl_configure*(oled, const struct olectl_setting \*settings, size_t count, bool save)
	Apply all the settings or none. Each is a key and a value as in
	*oledd.conf*(5), or the value "default". Saved ones outlast a restart.

# RESULTS

The library allocates a result, and a failed call gives NULL. _olectl.h_ lists
the members. Later versions add members at the end, so never copy a result or
take its size. Lists end with NULL. Other clients choose some of the strings:
escape them before they reach a terminal.

int *olectl_get_status*(oled, struct olectl_status \*\*status)++
int *olectl_get_settings*(oled, struct olectl_settings \*\*settings)++
int *olectl_list_panels*(oled, struct olectl_panel_list \*\*list)++
int *olectl_list_screens*(oled, struct olectl_screen_list \*\*list)
	The panel's state and counters, its settings, all panels, and its screens
	from the highest priority down.

int *olectl_snapshot*(oled, struct olectl_picture \*\*picture)
	What a person sees, upright, laid out as a bitmap.

int *olectl_get_wear*(oled, struct olectl_wear \*\*wear)
	An estimate of each pixel's wear.

int *olectl_get_trace*(oled, struct olectl_trace \*\*trace)
	The recent bus traffic, decoded into lines.

char \**olectl_result_json*(const void \*result)++
void *olectl_result_free*(void \*result)
	A result, or what a handler is given, as the daemon's JSON, for the caller
	to *free*(3); and the end of a result.

# EVENTS

int *olectl_watch*(oled, bool frames, olectl_event_handler handler, void \*data)++
int *olectl_follow_trace*(oled, olectl_trace_handler handler, void \*data)
	Have a handler called with each event, or with new lines of the trace. Each
	call waits for the first news and hands it over; *olectl_dispatch*() brings
	the rest. A second call replaces the first, and a NULL handler stops it.

	A watch starts with the present state. An event's type is
	*OLECTL_EVENT_FRAME* (only with frames), *OLECTL_EVENT_POWER*,
	*OLECTL_EVENT_SHOWN*, *OLECTL_EVENT_HIDDEN* or *OLECTL_EVENT_BUTTON*. Pass
	over *OLECTL_EVENT_UNKNOWN*, which is newer than the library.

	What a handler is given lasts until it returns. It may use the handle, but
	must not free it or dispatch.

int *olectl_get_fd*(oled)
	A descriptor that is readable when there is something to dispatch. It stays
	the same for the life of the handle, across restarts of the daemon.

int *olectl_dispatch*(oled, int timeout_ms)
	Wait up to the time-out (0: not at all, -1: for ever) or until a signal, and
	run handlers. It fails if a request that did not wait was refused, or if a
	watch or trace has ended: start that again to go on.

# ERRORS

*-ECONNREFUSED*
	The daemon is not running.

*-EACCES*
	The user is not in the group *oled*, or the screen is another user's.

*-ETIMEDOUT*, *-ECONNRESET*
	The daemon did not answer in time, or went away. The request may have been
	applied.

*-EPROTO*
	The reply made no sense.

*-EAGAIN*
	With *OLECTL_WAIT_NONE*: the daemon has not yet read the request before.
	Dispatch, and try again.

*-EINVAL*, *-EBADMSG*
	A bad field or value; bad JSON.

*-E2BIG*
	A limit was exceeded. The message names it.

*-ENODEV*, *-ENOENT*, *-ESRCH*
	There is no such panel, screen or item.

*-ENOTSUP*, *-ENOSYS*
	This module, or this version of the daemon, cannot do that.

*-ENOPKG*
	A font is missing.

*-EIO*
	The request took effect, but the panel does not answer. It shows when the
	panel returns.

*-EREMOTEIO*, *-ENOMEM*
	Another failure in the daemon; no memory in this process.

# EXAMPLE

```
struct olectl *oled = olectl_new(NULL);
struct olectl_screen *screen = olectl_screen_new("load");
struct olectl_item *column = olectl_add_column(olectl_screen_root(screen));

olectl_add_template(column, "{hostname}");
olectl_item_set_source(olectl_add_graph(column), "cpu");
if (oled && olectl_draw(oled, screen) < 0)
	fprintf(stderr, "%s\\n", olectl_error_message(oled));
olectl_screen_free(screen);
olectl_free(oled);
```

# SEE ALSO

*oledctl*(1), *oledd*(8), *oledd.conf*(5)
