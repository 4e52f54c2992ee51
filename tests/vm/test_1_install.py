"""From `dpkg -i` to a first picture."""

import re

from host import CONFIG
from wire import Panel


def test_unconfigured_it_runs_and_says_what_to_do(booted):
    assert booted.unit("ActiveState") == "active"
    assert "oledctl setup" in booted.unit("StatusText")
    status, output = booted.attempt("oledctl text Hello")
    assert status == 1 and "oledctl setup" in output
    assert booted.unit("NRestarts") == "0"
    assert [event.kind for event in booted.log.events()] == ["load"]


def test_it_is_unprivileged(booted):
    status = booted.run(f"cat /proc/{booted.unit('MainPID')}/status")
    assert re.search(r"^Uid:\s+(\d+)", status, re.MULTILINE)[1] == booted.run("id -u oledd") != "0"
    assert re.search(r"^CapBnd:\s+0+$", status, re.MULTILINE)


def test_exposure_is_at_most_2(booted):
    report = booted.run("systemd-analyze security oledd.service")
    exposure = re.search(r"exposure level for oledd.service: ([\d.]+)", report)[1]
    print("Exposure:", exposure)
    assert float(exposure) <= 2.0


def test_systemd_has_no_complaint_about_the_units(booted):
    assert booted.run("systemd-analyze --man=no verify oledd.service oledd.socket") == ""


def test_the_buses_get_their_groups_without_a_reboot(booted):
    nodes = booted.run("udevadm settle; stat -c '%a %G' /dev/gpiochip0 /dev/i2c-1 /dev/spidev0.0")
    assert nodes.splitlines() == ["660 gpio", "660 i2c", "660 spi"]


def test_a_bus_stays_with_the_group_that_another_rule_gives_it(booted):
    booted.write("/etc/udev/rules.d/10-local.rules", 'KERNEL=="spidev0.1", GROUP="dialout"')
    booted.run("udevadm control --reload; udevadm trigger --settle -s spidev")
    assert booted.run("stat -c %G /dev/spidev0.1") == "dialout"


def test_setup_brings_a_four_pin_module_to_the_status_screen(booted):
    panel = Panel(booted.log, "main", "ssd1306-128x64", (128, 64), "i2c")
    booted.run("umask 077; oledctl setup --yes")
    assert "/dev/i2c-1" in booted.run(f"grep -v '^#' {CONFIG}")
    booted.wait_for_power(panel, "on")
    booted.wait_for_idle_screen(panel)
    assert "screen" not in booted.status(panel)
    booted.draw(panel)
    assert booted.shows_picture(panel)
    booted.run("oledctl clear")
