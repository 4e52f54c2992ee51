"""Buses that come and go, a button, and the parallel buses."""

import pytest

from machine import eventually
from wire import Panel


def test_a_bus_driver_that_comes_late(host):
    host.run("systemctl stop oledd")
    for panel in host.panels:
        host.driver("unbind", panel.bus)
    host.run("systemctl start oledd")
    for panel in host.panels:
        host.wait_for_power(panel, "fault")
        assert f"/dev/{panel.bus}" in host.status(panel)["fault"]
        host.driver("bind", panel.bus)
    host.wait_for_pictures()


@pytest.mark.parametrize("bus", ["i2c", "spi"])
def test_a_bus_driver_that_is_removed_and_returns(host, bus):
    panel, other = (host.i2c, host.spi) if bus == "i2c" else (host.spi, host.i2c)
    switches = other.look().switches
    # The kernel holds an I2C adapter's removal up until the daemon has closed it.
    host.run(f"(echo testbus-{bus} >/sys/bus/platform/drivers/testbus/unbind;"
             f" touch /run/{bus}-gone) >/dev/null 2>&1 &")
    eventually(lambda: host.attempt(f"ls /dev/{bus}*")[0] != 0, "the node to go")
    eventually(lambda: host.attempt(host.draw_command(panel))[0] != 0, "the daemon to notice")
    eventually(lambda: host.attempt(f"test -e /run/{bus}-gone")[0] == 0, "the removal to finish")
    host.driver("bind", bus)
    host.wait_for_pictures()
    assert other.look().switches == switches


def gpio_chip(host):
    return host.run("cd /sys/devices/platform/testbus-gpio; echo gpiochip*")


def test_a_gpio_chip_whose_number_changes(host):
    first = gpio_chip(host)
    host.run("systemctl stop oledd")
    for action in "unbind", "bind":
        host.driver(action, "spare")
        host.driver(action, "gpio")
    assert gpio_chip(host) != first
    host.run("systemctl start oledd")
    host.wait_for_pictures()


def test_a_gpio_chip_that_is_removed_and_returns(host):
    if host.release < 13:
        pytest.skip("Linux 6.1 crashes if named lines are added while a removed chip's are held")
    host.driver("unbind", "gpio")
    assert host.attempt(host.draw_command(host.spi))[0] == 1
    host.driver("bind", "gpio")
    host.wait_for_pictures()


def test_the_button_wakes_the_panel(host):
    host.run("oledctl standby")
    assert not host.i2c.look().lit

    # More than once, since the daemon may still be looking for the chip that was removed.
    def press():
        host.run("cd /sys/module/testbus/parameters; echo 1 >button; sleep 1; echo 0 >button")
        return host.shows_picture(host.i2c)

    eventually(press, "a press to wake the panel")


@pytest.mark.parametrize("bus, strobes, first_line", [("6800", ["e", "rw"], 16),
                                                      ("8080", ["wr", "rd"], 32)])
def test_a_parallel_bus(host, bus, strobes, first_line):
    pins = ["vdd", "vcc", "reset", "dc", "cs", *strobes, *(f"d{bit}" for bit in range(8))]
    panel = Panel(host.log, "wide", "ssd1309-leg128642", (128, 64), bus,
                  {pin: first_line + i for i, pin in enumerate(pins)})
    host.reload(panel.section() + "idle_screen = blank\n")
    eventually(lambda: panel.look().lit, "the panel to light")
    host.draw(panel)
    assert host.shows_picture(panel)
    host.reload()
    eventually(panel.is_down, "the panel to power down")
