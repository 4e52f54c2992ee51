"""The guest as a computer with the package and two panels, and what its users do with it."""

import base64
import json
import random
import shlex

from machine import Machine, eventually
from wire import Log, Panel

CONFIG = "/etc/oledd/oledd.conf"


class Host(Machine):
    def __init__(self, folder):
        super().__init__(folder)
        self.log = Log(self.bus_log)
        self.panels = []
        self.pictures = {}
        self.random = random.Random(1)

    def install(self):
        self.run("dpkg -i /opt/test/*.deb")

    def connect_panels(self):
        """One has its lines by name, the other by chip label and offset."""
        self.run("systemctl stop oledd.socket oledd")
        self.i2c = Panel(self.log, "left", "ssd1306-128x32", (128, 32), "i2c",
                         {"vdd": 1, "vcc": 2, "reset": 3})
        self.spi = Panel(self.log, "right", "spd0301-72x32", (72, 32), "spi",
                         {"vdd": 4, "vcc": 5, "reset": 6, "dc": 7}, "testbus:")
        self.panels = [self.i2c, self.spi]
        self.write(CONFIG, self.config())
        self.run("systemctl start oledd")

    def config(self, extra=""):
        """`extra` follows the SPI panel's section."""
        return self.i2c.section() + "button_wake = GPIO0\n" + self.spi.section() + extra

    def reload(self, extra=""):
        self.write(CONFIG, self.config(extra))
        self.run("systemctl reload oledd")

    def unit(self, name):
        return self.run(f"systemctl show --value -p {name} oledd.service")

    def status(self, panel):
        return json.loads(self.run(f"oledctl --panel {panel.name} status --json"))

    def wait_for_power(self, panel, power):
        eventually(lambda: self.status(panel)["power"] == power, f"{panel.name} to be {power}")

    def noise(self, panel):
        """A picture that it has never shown, in base64; it is expected from now on."""
        width, height = panel.size
        self.pictures[panel.name] = self.random.randbytes(width // 8 * height)
        return self.encoded_picture(panel)

    def encoded_picture(self, panel):
        return base64.b64encode(self.pictures[panel.name]).decode()

    def draw_command(self, panel, user=None):
        screen = json.dumps([{"type": "bitmap", "data": self.noise(panel)}])
        become = f"runuser -u {user} --" if user else ""
        return f"echo {shlex.quote(screen)} | {become} oledctl --panel {panel.name} draw -"

    def draw(self, panel, user=None):
        self.run(self.draw_command(panel, user))

    def shows_picture(self, panel):
        glass = panel.look()
        return glass.lit and glass.picture == self.pictures[panel.name]

    def wait_for_pictures(self):
        """Watches the wire alone, so that no client's request can be what brings them back."""
        for panel in self.panels:
            eventually(lambda: self.shows_picture(panel), f"the picture on {panel.name}")

    def wait_for_idle_screen(self, panel):
        eventually(lambda: any(panel.look().picture), f"the idle screen on {panel.name}")

    def driver(self, action, device):
        self.run(f"echo testbus-{device} >/sys/bus/platform/drivers/testbus/{action}")
