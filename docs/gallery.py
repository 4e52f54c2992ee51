#!/usr/bin/python3
"""Makes gallery.png from snapshots of virtual panels. Usage: gallery.py BUILD_FOLDER [OUTPUT]"""

import io
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont, ImageOps

DOCS = Path(__file__).resolve().parent
SCREENS = DOCS.parent / "conf/screens"
# Where each panel lies in a tile, in its own pixels.
PANELS = {"ssd1306-128x64": (0, 2), "ssd1306-128x32": (134, 0),
          "ld7032-60x32": (134, 36), "spd0301-72x32": (200, 36)}
TILE_WIDTH, TILE_HEIGHT, CAPTION_HEIGHT, MARGIN, BEZEL, ZOOM, COLUMNS = 276, 68, 14, 10, 1, 2, 2
PAPER, INK, GLASS, LIGHT = "#e9ecef", "#212529", "#000000", "#d8f3ff"

LOG = ("Mounted /home\nStarted the network\nClock is in sync\nListening on port 22\n"
       "3 updates are waiting\nBackup of /home started\nBackup finished\nReady\n")
# A caption, oledctl's arguments and its input. The idle screens come first, while none covers them.
SHOTS = [
    ("out of the box", ["set", "idle_screen=status"], ""),
    ("oledctl set idle_screen=clock", ["set", "idle_screen=clock"], ""),
    ("oledctl text 23°C", ["text", "23°C"], ""),
    ("oledctl text --font DejaVuSans-Bold Привет, world",
     ["text", "--font", "DejaVuSans-Bold", "Привет, world"], ""),
    ("oledctl text, with letters from Unifont", ["text", "你好 Grüße"], ""),
    ("oledctl progress 40 Backup", ["progress", "40", "Backup"], ""),
    ("... | oledctl tail", ["tail"], LOG),
    *((f"oledctl draw {name}.json", ["draw", str(SCREENS / f"{name}.json")], "")
      for name in ("player", "sensor", "dials", "address", "alert")),
]


class Panels:
    """A daemon with one virtual panel of each model, named after it."""

    def __init__(self, build: Path, folder: Path) -> None:
        socket, config = folder / "socket", folder / "oledd.conf"
        config.write_text("".join(f"[panel {model}]\nmodel = {model}\nbus = virtual\n"
                                  "shift_every = never\n" for model in PANELS))
        self.oledctl = [str(build / "client/cli/oledctl"), "--socket", str(socket)]
        self.daemon = subprocess.Popen(
            [build / "daemon/service/oledd", "--config", config, "--socket", socket])
        while self.daemon.poll() is None and subprocess.run(
                [*self.oledctl, "status"], capture_output=True).returncode:
            time.sleep(0.05)

    def run(self, model: str, arguments: list[str], text: str = "") -> bytes:
        return subprocess.run([*self.oledctl, "--panel", model, *arguments], input=text.encode(),
                              stdout=subprocess.PIPE, check=True).stdout

    def snapshot(self, model: str, arguments: list[str], text: str) -> Image.Image:
        self.run(model, ["on"])
        self.run(model, arguments, text)
        return Image.open(io.BytesIO(self.run(model, ["screenshot", "-"]))).convert("L")


def compose(panels: Panels) -> Image.Image:
    across, down = TILE_WIDTH + 2 * MARGIN, TILE_HEIGHT + CAPTION_HEIGHT + MARGIN
    sheet = Image.new("RGB", (COLUMNS * across * ZOOM,
                              (-(-len(SHOTS) // COLUMNS) * down + MARGIN) * ZOOM), PAPER)
    font = ImageFont.truetype("DejaVuSansMono.ttf", 7 * ZOOM)
    for number, (caption, arguments, text) in enumerate(SHOTS):
        left, top = number % COLUMNS * across + MARGIN, number // COLUMNS * down + MARGIN
        ImageDraw.Draw(sheet).text((left * ZOOM, top * ZOOM), caption, INK, font)
        for model, (x, y) in PANELS.items():
            picture = ImageOps.expand(panels.snapshot(model, arguments, text), BEZEL)
            picture = picture.resize((picture.width * ZOOM, picture.height * ZOOM), Image.NEAREST)
            sheet.paste(ImageOps.colorize(picture, GLASS, LIGHT),
                        ((left + x) * ZOOM, (top + CAPTION_HEIGHT - 2 + y) * ZOOM))
    return sheet.quantize(32)


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        panels = Panels(Path(sys.argv[1]), Path(folder))
        try:
            compose(panels).save(sys.argv[2] if sys.argv[2:] else DOCS / "gallery.png")
        finally:
            panels.daemon.terminate()
            panels.daemon.wait()


if __name__ == "__main__":
    main()
