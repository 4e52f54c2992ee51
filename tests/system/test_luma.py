"""The controller models against a driver that is known to work on real glass: luma.oled."""

import os
import random
import subprocess
from pathlib import Path

import luma.oled.device
import pytest
from luma.core.interface import serial
from PIL import Image

REPLAY = Path(os.environ["OLEDD_BUILD"]) / "tests/unit/virtual/replay"
UNKNOWN_COMMAND = "the controller has no such command"

# Our module, luma's device, and the rules that luma breaks.
MODULES = [
    ("ssd1306-128x64", "ssd1306", 128, 64, []),
    ("ssd1306-128x32", "ssd1306", 128, 32, ["init did not send D9 1F"]),
    ("ssd1306-64x48", "ssd1306", 64, 48, []),
    ("ssd1306-64x32", "ssd1306", 64, 32, []),
    ("ssd1315-128x64", "ssd1306", 128, 64, []),
    ("ssd1309-128x64", "ssd1309", 128, 64, [UNKNOWN_COMMAND]),
    ("ssd1309-htm154", "ssd1309", 128, 64, [UNKNOWN_COMMAND]),
    ("sh1106-128x64", "sh1106", 128, 64, [UNKNOWN_COMMAND]),
]


class Wire:
    """Stands in for smbus, spidev and RPi.GPIO beneath luma's own framing."""

    OUT, LOW, HIGH = "out", 0, 1

    def __init__(self):
        self.script = []
        self.dc_high = False

    def record(self, brackets, values):
        self.script.append(brackets[0] + bytes(values).hex(" ") + brackets[1])

    def write_i2c_block_data(self, address, control, values):
        self.record("<>", [address, control, *values])

    def writebytes(self, values):
        self.record("{}" if self.dc_high else "[]", values)

    def output(self, _pin, level):
        self.dc_high = bool(level)

    def ignore(self, *_arguments):
        pass

    open = close = setup = cleanup = ignore


def noise(width, height):
    return Image.frombytes("1", (width, height), random.Random(1).randbytes(width * height // 8))


def rows_of(image):
    return ["".join("#" if image.getpixel((x, y)) else "." for x in range(image.width))
            for y in range(image.height)]


def replay(module, bus, device, image):
    """Returns the rows of the glass and the broken rules once luma has drawn the image."""
    wire = Wire()
    link = serial.i2c(bus=wire) if bus == "i2c" else serial.spi(spi=wire, gpio=wire, gpio_RST=None)
    driver = getattr(luma.oled.device, device)(link, width=image.width, height=image.height)
    driver.display(image)
    lines = subprocess.run([REPLAY, module, bus], input="\n".join(wire.script), text=True,
                           stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return lines[:image.height], [line.removeprefix("broken: ") for line in lines[image.height:]]


@pytest.mark.parametrize("bus", ["i2c", "spi"])
@pytest.mark.parametrize("module, device, width, height, rules", MODULES)
def test_lumas_bytes_give_the_picture_it_drew(module, device, width, height, rules, bus):
    image = noise(width, height)
    assert replay(module, bus, device, image) == (rows_of(image), rules)


def test_luma_is_16_columns_off_on_96x16():
    """It centres the window in RAM, but this glass begins at column 0."""
    image = noise(96, 16)
    glass, _ = replay("ssd1306-96x16", "i2c", "ssd1306", image)
    if glass != rows_of(image):
        assert [row[16:] for row in glass] == [row[:80] for row in rows_of(image)]
    else:
        assert tuple(map(int, luma.oled.__version__.split(".")[:2])) > (3, 10)
