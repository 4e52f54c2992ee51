"""Six everyday things on a small panel, and random frames. The same every time."""

import functools
import random

from PIL import Image, ImageDraw, ImageFont

FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf"
SIZE = 128, 64


@functools.cache
def font(pixels):
    return ImageFont.truetype(FONT, pixels)


class Sheet:
    """Takes the coordinates of a 128x64 panel, and scales them to the width of this one."""

    def __init__(self, size):
        self.image = Image.new("1", size)
        self.pen = ImageDraw.Draw(self.image)
        self.scale = size[0] / SIZE[0]

    def scaled(self, *numbers):
        return [round(number * self.scale) for number in numbers]

    def text(self, x, y, pixels, words):
        self.pen.text(self.scaled(x, y), words, font=font(*self.scaled(pixels)), fill=1)

    def box(self, *corners, **style):
        self.pen.rectangle(self.scaled(*corners), **style)


def clock(sheet, step):
    """Large digits with seconds, above a date."""
    minutes, seconds = divmod(41 * 60 + 20 + step, 60)
    sheet.text(6, 8, 24, f"09:{minutes % 60:02}:{seconds:02}")
    sheet.text(18, 42, 13, "Sat 14 March")


def status(sheet, step):
    """Four lines, in which three numbers change."""
    chance = random.Random(step)
    sheet.text(0, 0, 13, "pantry.local")
    sheet.text(0, 16, 13, f"load {chance.uniform(0.1, 0.9):.2f}  {chance.randint(51, 56)}°C")
    sheet.text(0, 32, 13, f"free {chance.randint(1180, 1230)} MiB")
    sheet.text(0, 48, 13, "up 12 days")


def progress(sheet, step):
    """A percentage and its bar."""
    percent = step % 101
    sheet.text(4, 8, 14, f"Backup {percent:3} %")
    sheet.box(4, 34, 123, 49, outline=1)
    sheet.box(6, 36, 6 + 115 * percent // 100, 47, fill=1)


def marquee(sheet, step):
    """A line that moves a pixel to the left, between two that stay."""
    sheet.text(0, 0, 12, "Radio 98.4 FM")
    sheet.text(-step, 23, 13, "Symphony No. 9 in E minor, second movement: Largo")
    sheet.text(0, 49, 12, "Volume 35")


def sprite(sheet, step):
    """A ball of 16 pixels that bounces inside a frame."""
    x, y = 1 + abs(2 * step % 220 - 110), 1 + abs(2 * step % 92 - 46)
    sheet.box(0, 0, 127, 63, outline=1)
    sheet.pen.ellipse(sheet.scaled(x, y, x + 15, y + 15), fill=1)


def log(sheet, step):
    """Six lines that move up by one."""
    units = "sshd cron dhcpcd kernel nginx smartd chronyd".split()
    events = ["started", "reloaded", "lease renewed", "session closed", "timed out", "is ready"]
    for row in range(6):
        chance = random.Random(step + row)
        line = f"{chance.choice(units)}[{chance.randint(100, 9999)}] {chance.choice(events)}"
        sheet.text(0, 10 * row, 9, line)


def noise(sheet, step):
    """Every pixel at random."""
    sheet.image.frombytes(random.Random(step).randbytes(len(sheet.image.tobytes())))


EVERYDAY = [clock, status, progress, marquee, sprite, log]


@functools.cache
def frames(workload, count, size=SIZE):
    """One more than `count`: the first only sets the scene, and is never measured."""
    sheets = [Sheet(size) for _ in range(count + 1)]
    for step, sheet in enumerate(sheets):
        workload(sheet, step)
    return [sheet.image for sheet in sheets]
