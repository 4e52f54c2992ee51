oledctl(1)

# NAME

oledctl - draw on OLED panels and control their power

# SYNOPSIS

*oledctl* [_OPTION_...] _COMMAND_ [_WORD_...]

# DESCRIPTION

*oledctl* tells *oledd*(8) what to show. A panel holds named _screens_, and shows
the one with the highest priority; equals take turns. A screen stays after
*oledctl* has gone, until it is replaced, cleared or runs out of time. With no
screen, the panel shows its idle screen.

Anyone may replace the screen *main*. Any other screen belongs to the user who
drew it, and to root.

Commands that draw return once the picture is on the glass, or at once if the
screen is hidden or the panel stays dark. At a terminal, *text*, *image* and *qr*
then say why nothing changed.

Options may stand before or after the command, as *--name* _VALUE_ or
*--name=*_VALUE_. Only two dashes and a letter, or *-h*, make an option, so
*-5°C* is text. *--* ends the options. A _TIME_ is written as *700ms*, *30s*,
*5min*, *1h* or *never*; a bare number is seconds.

Text and JSON from a file or a pipe may be UTF-8 or UTF-16, with or without a
byte-order mark, and with any line ending.

# OPTIONS

*--socket* _PATH_
	The daemon's socket. See *ENVIRONMENT* for the default.

*--panel* _NAME_
	The panel, as the config names it. The default is the first.

*--timeout* _TIME_
	How long to wait for each answer from the daemon. The default is 10s.

*-h*, *--help*
	List the commands, or describe the one that is given.

*--version*
	Print the version.

## Screen options

*--screen* _NAME_
	The screen to draw, in place of *main*.

*--priority* _0-100_
	The highest shows. The default is 50.

*--for* _TIME_
	Remove the screen after this time. What was beneath it returns.

*--no-wake*
	Do not count as activity: the idle timers run on, and a panel that they
	have dimmed or darkened stays so.

## Text options

*--font* _NAME_
	A font's name, such as *6x13* or *DejaVuSans*. Never a path.

*--size* _PIXELS_
	The line height. Without it, *text* and *notify* take the largest that fits.

*--align* _SIDE_
	*left*, *center* (the default) or *right*.

*--marquee* _SPEED_
	Keep to one line, and scroll it at this many pixels a second if it is too
	long.

*--live*
	Fill in live values, such as *{hostname}*, *{ip}* or *{time}*, and keep
	them up to date. Without it, braces are text like any other.

## Picture options

*--dither* _METHOD_
	How greys become dots: *diffuse* (the default for stills), *ordered* (the
	default for motion, since it does not shimmer) or *none*.

*--threshold* _1-255_
	Do not dither: light what is at least this bright.

*--invert*
	Light the dark parts, as for black lines on white.

*--enlarge*
	Scale up a small black and white picture too.

# COMMANDS

## Showing things

*text* _WORDS_|*-* [_text options_] [_screen options_]
	Show text, centred and wrapped, in the largest font that fits. *-* reads
	standard input and drops its colour escapes. Blanks at the end of a line are
	dropped. The item's id is *text*.

*notify* _WORDS_|*-* [_text options_] [_screen options_]
	The same above everything else: the screen is *notify*, with priority 100,
	for 5s. While another user has that screen, it is *notify-*_UID_.

*image* _FILE_|*-* [_picture options_] [_screen options_]
	Show a PNG, JPEG, GIF, PBM, PGM or PPM picture, scaled to fit, centred and
	dithered. White is lit. One that fits and is pure black and white is shown
	pixel for pixel. A photo is turned upright as its EXIF data says.

	Transparent parts are dark. A dark icon on transparency would vanish, so it
	is shown lit.

	An animated GIF plays on after *oledctl* has gone. If it has more frames
	than a screen holds, some are left out evenly, and *oledctl* says so.

	The limits are 128 MiB, 64 megapixels and 32767 pixels a side. A file that
	is truncated or damaged is an error, and changes nothing.

*qr* _TEXT_|*-* [*--live*] [_screen options_]
	Show a QR code, as large as fits.

*progress* _PERCENT_ [_LABEL_] [_screen options_]
	Show a bar and a caption. The items' ids are *bar* and *label*.

*tail* [*--font* _NAME_] [*--size* _PIXELS_] [*--no-wrap*] [_screen options_]
	Follow standard input, and show its last lines. Escape sequences are
	dropped, and a carriage return starts its line again, so progress meters
	work. A byte that is not UTF-8 shows as a replacement character.
	*--no-wrap* cuts long lines at the edge.

*stream* [*--fps* _RATE_] [_picture options_] [_screen options_]
	Follow PBM, PGM or PPM frames on standard input. Each shows as it comes,
	and those that the panel has no time for are dropped. With *--fps*, the
	input is held to that many frames a second.

	*tail* and *stream* outlast a restart of the daemon. They return when the
	input ends, and the last picture stays.

## Screens

*draw* _FILE_|*-* [_screen options_]
	Show a screen written in JSON: a list of items, or an object with *items*
	and any of *screen*, *priority*, *ttl_ms* and *wake*. Options override
	those. A mistake is reported with its line and column. The items are
	described in _items.md_, in oledd's documentation.

*update* _ID_*.*_FIELD_*=*_VALUE_... [*--screen* _NAME_] [*--no-wake*]
	Change fields of items, all at once or not at all. Text needs no JSON
	quoting, and a list needs no brackets: *g.values=1,5,3*. The field *push*
	adds a value to a graph, and *append* a line to a log.

*clear* [_SCREEN_] [*--screen* _NAME_]
	Remove a screen, *main* by default. It is no error if there is none.

*screens* [*--json*]
	List the screens, highest priority first, with their owners and the time
	they have left.

## Power and settings

*on*
	Power the panel up.

*standby*
	Turn the display and its high voltage off, and keep the logic powered.

*off*
	Power the panel down. This and *standby* hold until *on* or *wake*,
	whatever is drawn meanwhile.

*wake*
	Count as activity: end dimming, the saver, standby or off.

*set* _KEY_*=*_VALUE_... [*--save*]
	Change settings, all or none. Keys and values are those of *oledd.conf*(5),
	except for wiring and profile keys. The value *default* goes back to the
	file's. With *--save* they outlast a restart.

*get* [_KEY_] [*--json*]
	Print the settings in force, or the bare value of one.

## Looking

*--json* prints the daemon's reply as one line of JSON. Scripts should use it,
since the layout of the other output may change. Either way, control characters
in what a client wrote are escaped.

*status* [*--json*]
	Print the panel's model, power state and counters, and for a fault what is
	wrong and what to do.

*panels* [*--json*]
	List the panels.

*screenshot* [_FILE_|*-*] [*--scale* _1-32_]
	Show what a person sees: in the terminal, or as a PNG that *--scale*
	enlarges. A terminal that is too small for half blocks gets Braille dots.

*watch* [*--no-frames*] [*--json*]
	Follow the picture, power changes, screens and buttons, until Ctrl-C or
	until the daemon stops. *--no-frames* prints only the events, a line each.

*wear* [_FILE_|*-*] [*--scale* _1-32_] [*--json*]
	Show a heat map of wear, in the terminal or as a PNG (enlarged 4 times by
	default), and how much of the datasheet's rated life the worst pixel has
	used. This is an estimate from lit time and brightness.

*trace* [*--follow*]
	Print the version, the status and the recent bus traffic and line changes,
	decoded, to attach to a bug report. *--follow* goes on as they happen.

## First light

*test* [_screen options_]
	Show the test card, and describe how it should look. The screen is *test*,
	with priority 100, for 1min.

*setup* [_KEY_*=*_VALUE_...] [_options below_]
	Find a panel and write its section of *oledd.conf*(5). Run it with *sudo*.

	It lists the buses, and on I2C probes only the addresses 0x3c, 0x3d and
	0x30. It guesses the controller where it can, shows the test card, asks what
	you see and mends the settings until the card is right. Then it writes the
	config and reloads the service. If the service holds the panel, it is
	stopped for the trial and started again afterwards.

	The section is the one that *--panel* names, or else the first. If it exists,
	setup offers to start from it. It is changed only with your consent, and the
	file as it was is kept with the ending _.old_. _KEY_ is any key of
	*oledd.conf*(5).

	*--list*
		Only list the buses, and what answers on them.

	*--model* _MODEL_
		The module, in place of a guess. *oledd --list-models* names them.

	*--bus* _BUS_
		*i2c*, *spi*, *6800*, *8080* or *virtual*.

	*--device* _PATH_, *--address* _ADDRESS_
		Where the panel is, such as _/dev/i2c-1_ and 0x3d.

	*--dc* _LINE_, *--reset* _LINE_
		The GPIO lines, such as GPIO24.

	*--config* _FILE_
		Write this file in place of the service's config.

	*--yes*
		Ask nothing, and fail where there is doubt.

	*--force*
		Replace a section of the same name without asking.

	*--no-test*
		Do not show the test card.

	*--dry-run*
		Print the section, and write nothing.

	*--reload*, *--no-reload*
		Whether to reload the service. The default is to, unless *--config*
		names another file.

# EXIT STATUS

*0*
	Success.

*1*
	A failure, such as a missing daemon, a refused request or a bad file. After
	a panel's fault the screen is kept, and shows when the panel returns.

*2*
	Wrong usage. Nothing was changed.

# ENVIRONMENT

*OLEDD_SOCKET*
	The socket, unless *--socket* is given. Without either, _/run/oledd.sock_
	is tried and then _$XDG_RUNTIME_DIR/oledd.sock_. The first is open to root
	and the group *oled*: join it with *sudo usermod -aG oled $USER*, and log in
	again.

*NO_COLOR*
	*wear* draws in shades, not colours.

# EXAMPLES

A clock that needs no script:

	oledctl text --live '{time}'

An alert above whatever is showing:

	oledctl notify --for 1min Backup failed

The journal, and a film:

```
journalctl -f -o cat | oledctl tail
ffmpeg -re -i film.mp4 -vf scale=128:-1 -f image2pipe -c:v pgm - |
    oledctl stream
```

Lay a screen out once, then change only its values:

```
echo '[{"type": "column", "items": [
        {"type": "text", "id": "now", "text": "-"},
        {"type": "graph", "id": "history"}]}]' | oledctl draw -
oledctl update now.text='42 °C' history.push=42
```

A module that is mounted upside down, and dark at night:

	oledctl set --save rotate=180 quiet_hours=23:00-07:00

# SEE ALSO

*oledd*(8), *oledd.conf*(5), *libolectl*(3)
