"""The panels on the guest's buses, as the log of testbus.c shows them."""

import json
import os
import subprocess
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import NamedTuple

# As virtual_panel.h numbers them.
BUSES = ["i2c", "spi", "6800", "8080"]
PINS = {"vdd": 0, "vcc": 1, "reset": 2, "dc": 3, "cs": 4, "e": 5, "wr": 5, "rw": 6, "rd": 6,
        **{f"d{bit}": 7 + bit for bit in range(8)}}

SECOND = 10**9
MILLISECOND = 10**6


class Event(NamedTuple):
    time: int
    kind: str
    words: list


class Log:
    """Times run on across a reboot."""

    def __init__(self, path):
        self.path = path
        self.offset = self.epoch = 0
        self.known = []

    def events(self):
        with open(self.path) as file:
            file.seek(self.offset)
            whole, newline, _ = file.read().rpartition("\n")
        self.offset += len(whole + newline)
        for time, kind, *words in map(str.split, whole.splitlines()):
            if kind == "load" and self.known:
                self.epoch = self.known[-1].time
            self.known.append(Event(self.epoch + int(time), kind, words))
        return self.known

    def mark(self):
        return len(self.events())

    def find(self, kind, start):
        """The position of the first such event, or None."""
        events = self.events()
        return next((i for i in range(start, len(events)) if events[i].kind == kind), None)


@dataclass
class Panel:
    """A module that is connected now. `lines` gives the offset of each of its pins."""

    log: Log
    name: str
    model: str
    size: tuple
    bus: str
    lines: dict = field(default_factory=dict)
    line_prefix: str = "GPIO"

    def __post_init__(self):
        self.start = self.log.mark()

    def section(self):
        """Its part of oledd.conf. Nothing is left on that would change the picture."""
        device = {"i2c": "/dev/i2c-1", "spi": "/dev/spidev0.0"}.get(self.bus)
        keys = {"model": self.model, "bus": self.bus, "device": device, "shift_every": "never",
                "dim_after": "never",
                **{pin: f"{self.line_prefix}{offset}" for pin, offset in self.lines.items()}}
        return f"[panel {self.name}]\n" + "".join(
            f"{key} = {value}\n" for key, value in keys.items() if value)

    def events(self, start=None, end=None):
        """Its own: (time, pin, [level]), and (time, bus, [..., address or clock, bytes])."""
        pins = {str(offset): pin for pin, offset in self.lines.items()}
        for event in self.log.events()[self.start if start is None else start:end]:
            if event.kind == "gpio" and event.words[0] in pins:
                yield Event(event.time, pins[event.words[0]], event.words[1:])
            elif event.kind == self.bus:
                yield event

    def look(self, end=None):
        """What the model makes of it all. No datasheet rule may have been broken, ever."""
        script = "".join(
            f"{time} pin {PINS[kind]} 0{words[0]}\n" if kind in PINS else
            f"{time} {kind} {words[-2]} {words[-1]}\n"
            for time, kind, words in self.events(end=end))
        wired = sum(1 << PINS[pin] for pin in self.lines)
        outcome, *broken = subprocess.run(
            [os.environ["OLEDD_BUILD"] + "/tests/vm/decode", self.model,
             str(BUSES.index(self.bus)), str(wired)],
            input=script, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
        assert not broken, f"{self.name}: {broken}"
        glass = SimpleNamespace(**json.loads(outcome))
        glass.picture = bytes.fromhex(glass.picture)
        return glass

    def steps(self, start=None, end=None):
        """(time, step) for what the power sequences order: "vdd 1", "reset 0", "on", "off"."""
        steps, is_data = [], False
        for time, kind, words in self.events(start, end):
            if kind == "dc":
                is_data = words == ["1"]
            elif kind in ("vdd", "vcc", "reset"):
                steps.append((time, f"{kind} {words[0]}"))
            elif kind == self.bus:
                sent = bytes.fromhex(words[-1])
                commands = _i2c_commands(sent) if kind == "i2c" else b"" if is_data else sent
                # Nothing that these tests set has AE or AF for a parameter.
                steps += [(time, "on" if byte & 1 else "off") for byte in commands
                          if byte in b"\xae\xaf"]
        return steps

    def is_down(self, end=None):
        """Dark, with every line low."""
        levels = {kind: words for _, kind, words in self.events(end=end) if kind in PINS}
        return not self.look(end).lit and ["1"] not in levels.values()


def _i2c_commands(message):
    """A control byte has Co in bit 7 (only one byte follows it) and D/C in bit 6."""
    commands = b""
    while message:
        end = 2 if message[0] & 0x80 else len(message)
        commands += b"" if message[0] & 0x40 else message[1:end]
        message = message[end:]
    return commands
