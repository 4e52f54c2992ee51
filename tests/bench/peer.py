"""Shows frames with luma.oled: peer.py DEVICE BUS, with the frames as a pickle on standard input.

It prints a line after the first frame and waits for one, and does so again after the last.
"""

import pickle
import sys

import luma.oled.device
from luma.core.interface import serial
from PIL import Image


class NoPins:
    """Stands in for RPi.GPIO, which needs a Raspberry Pi. So D/C costs luma.oled nothing."""

    OUT = LOW = 0
    HIGH = 1

    def setup(self, *_):
        pass

    output = cleanup = setup


def open_spi():
    import spidev

    class Node(spidev.SpiDev):
        writebytes = spidev.SpiDev.xfer2  # the stand-in kernel serves ioctl(), but not write()

    node = Node()
    link = serial.spi(spi=node, gpio=NoPins(), gpio_RST=None)
    node.max_speed_hz = 10_000_000  # luma.oled's own list of speeds lacks this one
    node.mode, node.bits_per_word = 0, 8
    return link


def pause():
    print(flush=True)
    sys.stdin.buffer.readline()


name, bus = sys.argv[1:]
first, *others = [Image.frombytes("1", (128, 64), data) for data in pickle.load(sys.stdin.buffer)]
device = getattr(luma.oled.device, name)(serial.i2c(port=1) if bus == "i2c" else open_spi())
device.display(first)
pause()
for image in others:
    device.display(image)
pause()
