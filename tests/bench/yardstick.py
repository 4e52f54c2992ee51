"""What a simple planner would cost on I2C, in clocks, for 128x64 frames.

It writes the changed runs of each page with page addressing, bridges a gap where that is cheaper
than a new column address, and tries every start line. It may also send the whole frame.
"""

import re

from PIL import Image

BYTE, MESSAGE = 9, 11
NEW_PAGE = MESSAGE + 7 * BYTE  # three commands behind the Co bit, and the pixels' control byte
NEW_COLUMN = MESSAGE + 5 * BYTE
NEW_START_LINE = 2 * BYTE
WHOLE_FRAME = 2 * MESSAGE + (7 + 1025) * BYTE
RUN = re.compile(rb"[^\0]+(?:\0{1,%d}[^\0]+)*" % (NEW_COLUMN // BYTE))


def ram_of(image, start_line):
    """Eight bytes for each column, one from each page."""
    rows = image.tobytes()
    split = len(rows) - 16 * start_line
    rolled = Image.frombytes("1", image.size, rows[split:] + rows[:split])
    return int.from_bytes(rolled.transpose(Image.TRANSPOSE).tobytes(), "big")


def cost_of(differences):
    changed = differences.to_bytes(1024, "big")
    pages = [RUN.findall(changed[page::8]) for page in range(8)]
    return min(WHOLE_FRAME, sum(
        NEW_PAGE + NEW_COLUMN * (len(runs) - 1) + BYTE * sum(map(len, runs))
        for runs in pages if runs))


def clocks(images):
    """For all but the first."""
    total, now, ram = 0, 0, ram_of(images[0], 0)
    for image in images[1:]:
        choices = [(line, ram_of(image, line)) for line in range(64)]
        cost, now, ram = min((cost_of(ram ^ wanted) + NEW_START_LINE * (line != now), line, wanted)
                             for line, wanted in choices)
        total += cost
    return total
