#!/usr/bin/python3
"""Usage: docs/card.py BUILD_FOLDER. Draws docs/card.png: the test card on mismatched panels."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image, ImageDraw

COMMON = "ssd1306-128x64"
# The caption, the module, and the keys that it is driven with.
FAULTS = [
    ("good", COMMON, f"model = {COMMON}"),
    ("static", "sh1106-128x64", f"model = {COMMON}"),
    ("rows: every other one dark", COMMON, "model = ssd1306-128x32"),
    ("rows: jumbled", COMMON, f"model = {COMMON}\ncom_pins = 0x02"),
    ("upside-down", COMMON, f"model = {COMMON}\nsegment_remap = no\ncom_reverse = no"),
    ("mirrored", COMMON, f"model = {COMMON}\nsegment_remap = no"),
    ("flipped", COMMON, f"model = {COMMON}\ncom_reverse = no"),
    ("shifted: left edge cut off", "sh1106-128x64", "model = sh1106-128x64\ncolumn_offset = 0"),
    ("shifted: top edge cut off", COMMON, f"model = {COMMON}\ndisplay_offset = 0x06"),
]
SCALE, ACROSS, MARGIN, CELL = 2, 3, 12, (280, 164)


def photograph(build: Path, folder: Path, module: str, keys: str) -> Image.Image:
    config, socket, picture = folder / "oledd.conf", folder / "socket", folder / "card.png"
    config.write_text(f"[panel]\nbus = virtual\nidle_screen = blank\n"
                      f"virtual_module = {module}\n{keys}\n")
    oledctl = [str(build / "client/cli/oledctl"), "--socket", str(socket)]
    with subprocess.Popen([build / "daemon/service/oledd", "--config", config, "--socket", socket],
                          stderr=subprocess.DEVNULL) as daemon:
        try:
            while daemon.poll() is None and subprocess.run(
                    [*oledctl, "test"], capture_output=True).returncode:
                time.sleep(0.05)
            subprocess.run([*oledctl, "screenshot", f"--scale={SCALE}", str(picture)], check=True)
        finally:
            daemon.terminate()
    return Image.open(picture).convert("L")


def main() -> None:
    sheet = Image.new("L", (ACROSS * CELL[0], len(FAULTS) // ACROSS * CELL[1]), 96)
    with tempfile.TemporaryDirectory() as folder:
        for index, (caption, module, keys) in enumerate(FAULTS):
            x, y = index % ACROSS * CELL[0] + MARGIN, index // ACROSS * CELL[1] + MARGIN // 2
            ImageDraw.Draw(sheet).text((x, y), caption, fill=255)
            sheet.paste(photograph(Path(sys.argv[1]), Path(folder), module, keys), (x, y + 16))
    sheet.save(Path(__file__).with_suffix(".png"), optimize=True)


if __name__ == "__main__":
    main()
