"""Every module on every bus that it has, from power-up to SIGTERM, against its datasheet."""

import subprocess
from types import SimpleNamespace

import pytest

from glass import MODULES
from glass.modules import BLUE_091, HTM154, LAUREL, LD7032, MS, TVO7232A, US
from harness import OLEDD
from kernel import Write
from rig import open_rig

EVERY_WAY = [(name, bus) for name, module in MODULES.items() for bus in module.buses.split()]


@pytest.fixture(scope="module")
def life_of():
    """Each life is lived once, with every line wired, and looked at by many tests."""
    lives = {}

    def life_of(model, bus):
        if (model, bus) not in lives:
            with open_rig() as rig:
                lives[model, bus] = live(rig, rig.wire(model, bus))
        return lives[model, bus]

    return life_of


def live(rig, panel):
    life = SimpleNamespace(module=panel.module, panel=panel, log=rig.kernel.log, exact={})

    def phase(name, action):
        first = len(panel.story)
        action()
        setattr(life, name, SimpleNamespace(story=panel.story[first:], told=panel.told(first),
                                            high_pins=panel.high_pins(), is_lit=panel.is_lit()))
        life.exact[name] = panel.drawn and panel.is_exact()

    def turn(rotation):
        panel.configure(rotate=rotation)
        panel.draw(rotation, sync=True)

    phase("start", lambda: (rig.start(), panel.set_power("on")))
    for rotation in 90, 180, 270, 0:
        phase(f"turn_{rotation}", lambda: turn(rotation))
    # The others have the sequences of one of these, and waiting through them takes time.
    if panel.module in (LD7032, TVO7232A, BLUE_091, LAUREL, HTM154) or panel.bus == "spi":
        phase("standby", lambda: panel.set_power("standby"))
        phase("wake", lambda: panel.set_power("on"))
    life.status, life.wear = panel.status(), panel.call("GetWear")
    phase("stop", rig.stop)
    return life


def ways(*modules):
    return pytest.mark.parametrize("model, bus", [
        way for way in EVERY_WAY if not modules or MODULES[way[0]] in modules])


def assert_in_order(told, steps):
    rest = iter(told)
    for step in steps.split(", "):
        assert step in rest, f"{step} is missing or out of order in {told}"


def outline(told):
    """The lines, and what switches the display."""
    switches = "AE", "AF", "02 00", "02 01", "14 00", "14 01"
    return ", ".join(what for what in told if what in switches or what[:2] in ("vd", "vc", "re"))


def gap(phase, earlier, later):
    times = {}
    for what, time in phase.story:
        times.setdefault(what, time)
    return times[later] - times[earlier]


def test_no_profile_or_bus_is_left_out():
    listed = subprocess.check_output([OLEDD, "--config", "/nonexistent", "--list-models"])
    rows = [line.split() for line in listed.decode().splitlines()]
    assert {(row[0], bus) for row in rows for bus in row[2].split(",")} == set(EVERY_WAY)


@ways()
def test_init_sends_every_value_before_the_display_goes_on(life_of, model, bus):
    told = life_of(model, bus).start.told
    before = told[:told.index("02 01" if model == LD7032.name else "AF")]
    assert [each for each in MODULES[model].commands if each not in before] == []


@ways()
def test_the_picture_is_exact_at_every_rotation(life_of, model, bus):
    exact = life_of(model, bus).exact
    assert [rotation for rotation in (0, 90, 180, 270) if not exact[f"turn_{rotation}"]] == []


@ways()
def test_no_noise_shows_and_every_command_is_well_formed(life_of, model, bus):
    life = life_of(model, bus)
    assert life.start.is_lit
    assert life.panel.mistakes == []
    assert life.status["bus_errors"] == 0


@ways()
def test_no_rule_of_power_or_timing_is_broken(life_of, model, bus):
    assert life_of(model, bus).panel.broken == []


@ways()
def test_sigterm_leaves_every_line_low(life_of, model, bus):
    assert life_of(model, bus).stop.high_pins == set()


@pytest.mark.parametrize("model", [model for model, bus in EVERY_WAY if bus == "spi"])
def test_spi_runs_in_mode_0_within_the_limit(life_of, model):
    # The stand-in spidev starts in mode 3 at 125 MHz, and fails a transfer in another mode than 0.
    speeds = {event.hz for event in life_of(model, "spi").log if isinstance(event, Write)}
    assert speeds and max(speeds) <= MODULES[model].spi_limit


@pytest.mark.parametrize("model, bus", [(BLUE_091.name, "i2c"), *(
    way for way in EVERY_WAY if way[1] == "spi")])
def test_standby_drops_vcc_and_the_picture_returns(life_of, model, bus):
    life = life_of(model, bus)
    assert not life.standby.is_lit
    assert life.standby.high_pins >= {"vdd", "reset"} and "vcc" not in life.standby.high_pins
    assert life.exact["wake"]


@pytest.mark.parametrize("model, bus, hours", [
    (LD7032.name, "spi", 3500), (TVO7232A.name, "spi", 15000), (BLUE_091.name, "i2c", 10000),
    (LAUREL.name, "spi", 30000), (HTM154.name, "spi", None)])
def test_wear_is_measured_against_the_rated_life(life_of, model, bus, hours):
    assert life_of(model, bus).wear.get("rated_hours") == hours


@ways(LD7032)
def test_ld7032_power_on(life_of, model, bus):
    start = life_of(model, bus).start
    assert outline(start.told) == "vdd+, vcc+, reset+, 02 00, 14 01, 14 00, 02 01"
    assert_in_order(start.told, "vdd+, cs+, vcc+" if bus == "spi" else "vdd+, vcc+")
    assert gap(start, "vcc+", "reset+") >= US
    assert gap(start, "reset+", "02 01") > 1100 * US


@ways(LD7032)
def test_ld7032_init_is_the_whole_list_in_order(life_of, model, bus):
    commands = [what for what in life_of(model, bus).start.told if what[-1] not in "+-"]
    assert commands[:31] == LD7032.commands
    assert_in_order(commands[31:], "08, pixels, 14 00, 02 01")


def test_ld7032_i2c_has_one_command_a_message_and_no_control_byte(life_of):
    writes = [event for event in life_of(LD7032.name, "i2c").log if isinstance(event, Write)]
    assert [write.data.hex(" ").upper() for write in writes[:31]] == LD7032.commands
    assert {write.address for write in writes} == {0b0110000}
    assert len({write.call for write in writes}) == len(writes)


@ways(LD7032)
def test_ld7032_display_off_and_on_pass_through_state_3(life_of, model, bus):
    life = life_of(model, bus)
    assert outline(life.standby.told) == "02 00, 14 01, vcc-"
    assert outline(life.wake.told).endswith("vcc+, 14 00, 02 01")


@ways(LD7032)
def test_ld7032_turns_round_with_the_display_off(life_of, model, bus):
    life = life_of(model, bus)
    for phase, settings in (life.turn_180, ("38 04", "1D 0B")), (life.turn_270, ("38 00", "1D 00")):
        for setting in settings:
            assert_in_order(phase.told, f"02 00, 14 01, {setting}, 08, pixels, 14 00, 02 01")


@ways(LD7032)
def test_ld7032_power_off(life_of, model, bus):
    stop = life_of(model, bus).stop
    assert outline(stop.told) == "02 00, 14 01, reset-, vcc-, vdd-"
    assert gap(stop, "reset-", "vcc-") >= US
    if bus == "spi":
        assert stop.told[-5:] == ["cs+", "reset-", "vcc-", "cs-", "vdd-"]


def test_spd0301_power_on_and_off(life_of):
    life = life_of(TVO7232A.name, "spi")
    assert outline(life.start.told) == "vdd+, reset+, AE, vcc+, AF"
    assert gap(life.start, "vdd+", "reset+") >= 3 * US
    assert outline(life.stop.told) == "AE, vcc-, reset-, vdd-"
    assert gap(life.stop, "vcc-", "vdd-") >= 80 * MS


def test_ssd1306_power_up_is_the_listing_in_order(life_of):
    start = life_of(BLUE_091.name, "i2c").start
    assert outline(start.told) == "vdd+, reset+, AE, vcc+, AF"
    assert_in_order(start.told, f"reset+, {BLUE_091.init}, pixels, vcc+, AF")
    assert gap(start, "vcc+", "AF") >= 100 * MS


def test_ssd1306_power_down(life_of):
    life = life_of(BLUE_091.name, "i2c")
    assert life.standby.told == ["AE", "8D 10", "vcc-"]
    assert life.stop.told == ["AE", "8D 10", "vcc-", "reset-", "vdd-"]
    assert gap(life.stop, "vcc-", "vdd-") >= 100 * MS


@ways(LAUREL)
def test_laurel_takes_its_21_steps(life_of, model, bus):
    life = life_of(model, bus)
    told = [what for what in life.start.told if what[:2] != "cs"]
    assert told[:17] == ["vdd+", "reset+", *LAUREL.commands]
    assert told[-3:] == ["pixels", "vcc+", "AF"]
    assert gap(life.start, "vdd+", "reset+") > 100 * US
    assert gap(life.start, "reset+", "FD 12") >= MS
    following = next(moment for moment in life.turn_90.story if moment.what[:2] != "cs")
    assert following.time - dict(life.start.story)["AF"] >= 100 * MS


@ways(LAUREL, HTM154)
def test_ssd1309_power_off(life_of, model, bus):
    stop = life_of(model, bus).stop
    assert outline(stop.told) == "AE, vcc-, reset-, vdd-"
    assert gap(stop, "vcc-", "vdd-") >= 100 * MS
