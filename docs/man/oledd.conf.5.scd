oledd.conf(5)

# NAME

oledd.conf - the panels that oledd drives, and their profiles

# SYNOPSIS

_/etc/oledd/oledd.conf_++
_/etc/oledd/panels/MODEL.conf_

# DESCRIPTION

The config has a section for each panel, at most 16. *oledctl setup* writes one
for you. Clients that name no panel get the first.

```
[panel main]
model = ssd1306-128x64
bus = i2c
device = /dev/i2c-1
```

A section says how the panel is wired (*WIRING*), how it behaves (*SETTINGS*),
and may override any key of its model (*PROFILES*) but *based_on*.

*oledd --check-config* checks the file and the profiles that it uses, and touches
no hardware. An error gives the file, the line and the mend. *systemctl reload
oledd* puts a change to use; a config with an error leaves the old one in force.

# SYNTAX

*[panel* _NAME_*]*
	Starts a section. _NAME_ is at most 64 letters, digits, *-* and *\_*. The
	default is *main*.

_KEY_ *=* _VALUE_
	Each key once in a section. A colon will do for the *=*, and a dash or a
	space for the *\_* in a key.

*format = 1*
	The version of this syntax. Optional.

*#* and *;* start a comment anywhere in a line. Put a value that holds one in
quotes, as in *reset = "RST#"*.

Keys, words, units and model names may be in any letter case. Indentation does not
matter. The file may be UTF-8 or UTF-16, with or without a byte-order mark, with
any line ending, and with any code page in its comments.

_TIME_
	*700ms*, *30s*, *5min*, *5 m*, *1h30m*, *2d*. A bare number is seconds.
	*never*, *off* and *0* mean never.

_RATE_
	*8MHz*, *400 kHz*, *8000000*.

_FLAG_
	*yes*, *on*, *true*, *1*; or *no*, *off*, *false*, *0*.

_BYTE_
	Hexadecimal: *0x3f*, *3F*, *3Fh*. Digits alone, such as *31*, could be
	decimal and are refused, except in *address* and in a *send* step.

_LINE_
	A GPIO line: its name as *gpioinfo*(1) prints it (*GPIO25*), or
	_CHIP_*:*_OFFSET_, where _CHIP_ is a chip's name, path or label
	(*gpiochip0:25*, *pinctrl-rp1:25*). Chip numbers change between kernels, so
	prefer a line's name or a chip's label. Add *inverted* if a transistor flips
	the signal. *none* is a line that is not wired.

# WIRING

These come from the file only.

*model* = _MODEL_
	The module's profile. *oledd --list-models* names them. Required.

*bus* = *i2c* | *spi* | *6800* | *8080* | *virtual*
	Required. *virtual* drives a model of the module in place of hardware.

*device* = _PATH_
	Such as _/dev/i2c-1_ or _/dev/spidev0.0_. Required on I2C and SPI.

*speed* = _RATE_
	On SPI, the clock: at most the profile's *spi_limit*, and by default its
	*spi_speed*. On I2C the kernel sets the clock, and this only tells oledd what
	a transfer costs; the default is 400kHz.

*max_transfer* = _NUMBER_
	The longest I2C message or SPI transfer, 16 to 8192 bytes. The default is 255
	on I2C and 4096 on SPI.

*address* and *ack* are profile keys, and can stand here too.

## Lines

A line is not wired unless it is named, and a step that needs it is skipped.

*dc* = _LINE_
	Data or command (D/C, A0). Required on every bus but I2C.

*reset* = _LINE_
	Asserted when low.

*cs* = _LINE_
	Chip select, where it is a GPIO line and not the SPI controller's own.

*vdd* = _LINE_
	Switches the logic supply, which is on when the line is high. On a breakout
	board with one supply pin, that pin is *vdd*, even if it is marked VCC.

*vcc* = _LINE_
	Switches the glass's high voltage, or enables its converter (/SHDN).

*d0* to *d7* = _LINE_
	The data lines of a parallel bus. Required there.

*e*, *rw* = _LINE_
	On the 6800 bus: the strobe, which is required, and R/W, unless it is tied low.

*wr*, *rd* = _LINE_
	On the 8080 bus: the strobe, which is required, and /RD, unless it is tied high.

*button_wake*, *button_next* = _LINE_
	A push button to ground; *inverted* if it goes to the supply. Either wakes the
	panel. While a screen shows, the second also ends its turn among its equals.

A line has one job. Panels may share *vdd*, *vcc*, *reset* and *dc*, if they spell
the line alike.

## Virtual panels

A virtual panel has *vdd*, *vcc*, *reset* and the lines that its bus needs, unless
they are set to *none*. The names of its lines, and *device*, have no meaning.

*virtual_bus* = *i2c* | *spi* | *6800* | *8080*
	The bus that is modelled. The default is the first of the profile's *buses*.

*virtual_module* = _MODEL_
	The module at the far end, where it is not *model*: to see what the wrong
	profile does to it.

# SETTINGS

*oledctl set* changes these too, while oledd runs. A value that was saved with
*--save* takes precedence over the file's.

*rotate* = *0* | *90* | *180* | *270*
	Clockwise. Default 0.

*brightness* = _PERCENT_ | *datasheet*
	From *contrast_min* at 0 to *contrast_max* at 100. A percentage is refused
	where the two are equal. The default is the profile's *contrast*.

*invert* = _FLAG_
	Default no.

*dim_after*, *saver_after*, *standby_after*, *off_after* = _TIME_
	How long after the last activity the panel dims, starts its saver, goes to
	standby, and is powered off. The default is 10min for the first, and never for
	the others. Activity is a drawing request without *--no-wake*, *oledctl wake*
	or a button.

*dim_to* = _PERCENT_
	The dimmed brightness, as a share of the usual one. Default 25.

*saver* = *drift* | *clock* | *invert* | *blank* | *hardware*
	*hardware* is the controller's own, if the profile has *saver_on*. Default
	drift.

*shift_every* = _TIME_
	How often the picture moves within its blank margins. Default 3min.

*refresh_every* = _TIME_
	How often the registers and the picture are sent again. Default 1min.

*turn_every* = _TIME_
	How long each of several screens of equal priority shows. Default 5s. These
	three take no less than 50ms.

*quiet_hours* = _HH:MM_*-*_HH:MM_ | *none*
	The panel is in standby between these local times. Default none.

*idle_screen* = *status* | *clock* | *blank* | _FILE_
	What shows while no client has a screen. _FILE_ is a screen in JSON, has a dot
	or a slash in its name, and is found from the config's folder; only the config
	can name one. Default status.

# PROFILES

A profile describes a module. It has the syntax above, without sections. The
built-in ones are compiled in, with copies to read in _/usr/share/oledd/panels_.
A file _MODEL.conf_ in the folder _panels_ beside the config adds a model, or
takes the place of the built-in one of that name.

```
based_on = sh1106-128x64
description = 1.3" SH1106 whose glass starts at column 4
column_offset = 4
```

Keys marked *(required)* may come from the profile's base.

*based_on* = _MODEL_
	Start from that profile. A file may name its own model, to amend the built-in
	one; other built-in profiles are not affected.

*description* = _TEXT_
	For *oledd --list-models*.

*controller* = _NAME_ *(required)*
	*ld7032*, *spd0301*, *ssd1305*, *ssd1306*, *ssd1309*, *ssd1315*, *sh1106* or
	*sh1107*.

*width*, *height* = _NUMBER_ *(required)*
	The glass, in pixels.

*column_offset* = _NUMBER_
	The column of RAM at the glass's left edge. Default 0. On the LD7032, *init*
	sets it with command 38 instead.

*buses* = _BUS_, ... *(required)*
	Those that the module has, the usual one first.

*address* = _BYTE_
	On I2C, in seven bits, as *i2cdetect*(8) prints it. A module marked 0x78 has
	0x3c, and one marked 0x7a has 0x3d.

*ack* = _FLAG_
	*no* for a module that cannot acknowledge on I2C. Default yes.

*spi_limit*, *spi_speed* = _RATE_
	The fastest clock allowed, and the usual one. Default 4MHz.

*contrast*, *contrast_min*, *contrast_max* = _BYTE_ *(required)*
	The usual value of the contrast register, and the rated range. A range wider
	than the datasheet's shortens the life of the glass.

*rated_hours* = _NUMBER_
	The rated life, for *oledctl wear*. 0 if it is not known.

## Registers

Each of these keys gives a byte to the *send* steps that name it. In a panel's
section, one that no step names is an error.

[[ *Key*
:[ *Value*
:[ *Byte*
|  *charge_pump*
:  _FLAG_; no for an external VCC
:  14 or 10; 8B or 8A on the SH1106 and SH1107
|  *segment_remap*
:  _FLAG_
:  A1 or A0
|  *com_reverse*
:  _FLAG_
:  C8 or C0
|  *logic_voltage*
:  *2.8* or *1.8*
:  40 or 60, for the SPD0301's AD
|  *multiplex*
:  _BYTE_
:  for A8: the lines driven, less one
|  *display_offset*
:  _BYTE_
:  for D3
|  *clock*
:  _BYTE_
:  for D5
|  *precharge*
:  _BYTE_
:  for D9
|  *com_pins*
:  _BYTE_
:  for DA
|  *vcomh*
:  _BYTE_
:  for DB

Two more names follow the panel's state: *contrast* is the present brightness, and
*start_line* is the command 40 to 7F with the start line that oledd has chosen.

## Sequences

A sequence is at most 64 steps, with commas between them. *=* starts it afresh,
and *+=* adds to it.

```
power_down  = vcc off, wait 100ms
power_down += reset low, dc low, cs low, vdd off
```

*power_up* *(required)*
	From no power until the controller takes commands.

*light_up* *(required)*
	From there, or from standby, to the picture.

*init*
	The registers. Only *send* steps, and harmless on a lit panel.

*refresh* *(required)*
	Everything again, without a blink.

*resync*
	Ends whatever command the controller may be in the middle of. It goes first
	whenever that is in doubt. Only *send* steps.

*display_off* *(required)*
	Comes before either of the next two.

*standby* *(required)*
	Drops VCC, and keeps VDD.

*power_down* *(required)*
	Drops both.

*saver_on*, *saver_off*
	The controller's own screen saver.

## Steps

*vdd*, *vcc* *on* | *off*++
*reset*, *dc*, *cs* *low* | *high*
	Set a line, if it is wired. The level is the one at the module's pin.

*wait* _TIME_
	At most 2s, with its unit. It counts from the end of the step before it.

*send* _BYTE_...
	One command with its parameters, each a byte or a register's name. The
	controller must have that command, with that many parameters, and the
	contrast command takes only *contrast*. On the LD7032, a parameter written as
	*00/0B* has the second value while *rotate* is 180.

*init*
	Run that sequence.

*clear*, *picture*, *repaint*
	Darken all RAM; send what differs from the picture; send all of it. Only in
	*light_up*, which needs one of the last two, and *refresh*.

# SEE ALSO

*oledd*(8), *oledctl*(1)
