"""Panels that share a bus or a line: one's sleep or recovery never leaves the other dark."""

import errno

import pytest

from glass.modules import BLUE_091, HTM154, LD7032, TVO7232A
from kernel import Fault

pytest_plugins = ["rig"]


def wire_pair(rig, bus, shared, models):
    first = rig.wire(models[0], bus)
    on_one_bus = {"node": first.node, "address": 0x3D} if bus == "i2c" else {}
    return first, rig.wire(models[1], bus, lines={pin: first.pins[pin] for pin in shared.split()},
                           **on_one_bus)


def keep_watch(rig, panel):
    """Gives a list that fills if the panel goes dark, even for a moment."""
    lapses = []
    rig.kernel.listeners.append(lambda event: lapses.extend([event] * (not panel.is_lit())))
    return lapses


SPI_PAIR, I2C_PAIR = (HTM154.name, TVO7232A.name), (BLUE_091.name, "sh1106-128x64")


@pytest.mark.parametrize("bus, shared, models", [
    ("i2c", "", I2C_PAIR), ("i2c", "vdd vcc reset", I2C_PAIR), ("spi", "dc", SPI_PAIR),
    ("spi", "dc reset", SPI_PAIR), ("spi", "vdd", SPI_PAIR), ("spi", "vcc", SPI_PAIR),
    ("spi", "dc vdd vcc reset", (LD7032.name, LD7032.name))])
def test_sleep_and_recovery_spare_the_other_panel(rig, bus, shared, models):
    steady, restless = wire_pair(rig, bus, shared, models)
    rig.start()
    steady.show(1)
    restless.show(2)
    lapses = keep_watch(rig, steady)
    for state in "standby", "off":
        restless.set_power(state)
        assert not restless.is_lit()
        steady.show(3)
    restless.set_power("on")
    assert restless.is_exact() and steady.is_exact()
    assert restless.broken + restless.mistakes == []

    # Enough failures to bring the power cycle.
    failures = [Fault(errno.EIO)] * 4
    restless.node.fault = lambda address, data: (
        failures.pop() if failures and address == restless.address else None)
    restless.draw(4)
    restless.await_picture()
    assert steady.is_exact() and lapses == []
    # A shared reset cannot stop a display that the bus does not reach.
    if "reset" in shared:
        restless.excuse("with the display on")
    rig.stop()
    assert steady.high_pins() | restless.high_pins() == set()


def test_frames_at_once_do_not_mix_on_a_shared_dc(rig):
    panels = wire_pair(rig, "spi", "dc", (HTM154.name, LD7032.name))
    rig.start()
    for panel in panels:
        panel.show(0)
    for seed in range(1, 40):
        for panel in panels:
            panel.draw(seed)
    for panel in panels:
        panel.await_picture()
        assert panel.status()["bus_errors"] == 0


def test_shared_rails_fall_with_the_last_panel_and_rise_with_the_first(rig):
    first, second = wire_pair(rig, "i2c", "vdd vcc reset", I2C_PAIR)
    rig.start()
    first.show(1)
    second.show(2)
    first.set_power("off")
    second.set_power("standby")
    assert second.high_pins() == {"vdd", "reset"}
    second.set_power("off")
    assert second.high_pins() == set()
    first.set_power("on")
    assert first.is_exact() and not second.is_lit()
    second.set_power("on")
    assert second.is_exact()
    assert first.status()["bus_errors"] + second.status()["bus_errors"] == 0


def test_shared_lines_are_taken_over_after_sigkill(rig):
    panels = wire_pair(rig, "spi", "dc vdd vcc reset", SPI_PAIR)
    for seed in range(2):
        rig.start()
        for panel in panels:
            panel.show(seed)
        rig.kill()
    assert rig.run_once("--power-down").returncode == 0
    assert not any(line.high for line in rig.gpio.lines)


def test_a_missing_neighbour_does_not_keep_a_panel_dark_or_powered(rig):
    present, missing = wire_pair(rig, "spi", "dc vdd reset", SPI_PAIR)
    rig.kernel.remove(missing.node)
    rig.start()
    present.show(1)
    missing.await_fault("does not exist")
    present.set_power("off")
    assert present.high_pins() == set()


def test_a_panel_that_a_reload_adds_or_removes_spares_its_neighbour(rig):
    steady, guest = wire_pair(rig, "spi", "dc reset", SPI_PAIR)
    rig.panels.remove(guest)
    rig.start()
    steady.show(1)
    lapses = keep_watch(rig, steady)
    rig.panels.append(guest)
    rig.reload()
    guest.show(2)
    guest.broken.clear()  # until now nobody knew that it was there
    rig.panels.remove(guest)
    rig.reload()
    rig.kernel.wait_for(lambda: not guest.level("vcc"), "the guest to power down")
    steady.show(3)
    assert lapses == []
    rig.stop()
    assert guest.high_pins() == set() and guest.broken == []


def test_both_panels_start_afresh_when_their_adapter_returns(rig):
    panels = wire_pair(rig, "spi", "dc vdd vcc reset", SPI_PAIR)
    nodes = rig.gpio, panels[0].node, panels[1].node
    rig.start()
    for panel in panels:
        panel.show(1)
    rig.unplug(*nodes)
    for node in nodes:
        rig.kernel.add(node)
    for panel in panels:
        panel.show(2)
    panels[0].set_power("off")
    assert panels[1].is_exact()
