"""Burn-in protection, on the real daemon and the real clock."""

import base64
import signal
import time

import pytest
from PIL import Image, ImageChops

from harness import bitmap, noise, same, virtual_config, wait_until

SIZE = 128, 64
PICTURE = noise(SIZE, 1)
DARK = Image.new("1", SIZE)


def block(x, y, w, h):
    picture = DARK.copy()
    picture.paste(255, (x, y, x + w, y + h))
    return picture


def configure(daemon, **settings):
    daemon.call("Configure", settings=settings)


def await_stage(daemon, stage):
    wait_until(lambda: daemon.status()["idle"] == stage, f"the stage {stage}")


def contrast(daemon):
    """The parameter of the last command 81."""
    words = [line.split() for line in daemon.call("Trace")["lines"] if "contrast" in line][-1]
    return int(words[words.index("81") + 1], 16)


def await_other_than(daemon, *pictures):
    def look():
        seen = daemon.snapshot()
        return not any(same(seen, picture) for picture in pictures) and [seen]
    return wait_until(look, "another picture")[0]


def assert_silent(daemon):
    before = daemon.status()["bytes_sent"]
    time.sleep(0.3)
    assert daemon.status()["bytes_sent"] == before


@pytest.fixture
def daemon_of(start_daemon):
    """Starts one that shows a picture. Whatever a test does, it must break no datasheet rule."""
    started = []

    def start(picture=PICTURE, model="ssd1306-128x64", env=None, **keys):
        started.append(start_daemon(virtual_config(model, **keys), env=env))
        started[-1].show(picture)
        return started[-1]

    yield start
    for daemon in started:
        assert not daemon.status().get("broken_rules")


def test_the_ladder_is_walked_down_by_the_clock_alone(daemon_of):
    daemon = daemon_of(dim_after="200ms", saver_after="400ms", standby_after="600ms",
                       off_after="900ms")
    began = time.monotonic()
    daemon.call("Wake")
    daemon.await_power("off")
    assert time.monotonic() - began >= 0.9
    assert daemon.status()["idle"] == "off"


@pytest.mark.parametrize("stage, power", [("dim", "on"), ("saver", "on"), ("standby", "standby"),
                                          ("off", "off")])
def test_activity_restores_picture_and_brightness_from_each_stage(daemon_of, stage, power):
    daemon = daemon_of(brightness=100, dim_to=0)
    time.sleep(1)
    configure(daemon, **{"dim_after": "1s", f"{stage}_after": "1s"})
    assert (daemon.status()["idle"], daemon.status()["power"]) == (stage, power)
    assert power != "on" or contrast(daemon) == 0x01

    other = noise(SIZE, 2)
    daemon.call("Draw", items=[bitmap(other)], wake=False, sync=True)
    assert daemon.status()["idle"] == stage

    began = time.monotonic()
    daemon.show(other)
    is_restored = same(daemon.snapshot(), other) and contrast(daemon) == 0xFF
    # On a very slow machine the stage may have come round again.
    assert is_restored or time.monotonic() - began >= 1


def test_an_animation_is_no_activity_and_rests_in_the_dark(daemon_of):
    daemon = daemon_of(standby_after="300ms", refresh_every="50ms", shift_every="50ms")
    daemon.call("Draw", items=[{"type": "text", "text": "scrolls " * 20, "marquee": 100}])
    await_stage(daemon, "standby")
    daemon.await_power("standby")
    assert_silent(daemon)
    assert same(daemon.snapshot(), DARK)


def test_a_module_that_cannot_dim_skips_that_stage(daemon_of):
    daemon = daemon_of(noise((60, 32), 1), "ld7032-60x32", dim_after="1ms")
    assert_silent(daemon)
    assert daemon.status()["idle"] == "active"


@pytest.mark.parametrize("saver", ["drift", "clock", "invert", "blank"])
def test_a_saver_starts_at_once_and_leaves_the_picture_whole(daemon_of, saver):
    picture = block(40, 20, 10, 10)
    daemon = daemon_of(picture, saver=saver)
    configure(daemon, saver_after="1ns")
    seen = daemon.snapshot()
    if saver in ("invert", "blank"):
        assert same(seen, ImageChops.invert(picture) if saver == "invert" else DARK)
    else:
        assert seen.getbbox() and not same(seen, picture)
        assert same(seen.crop(seen.getbbox()), picture.crop((40, 20, 50, 30))) == (saver == "drift")
        await_other_than(daemon, seen)
    configure(daemon, saver_after="never")
    assert same(daemon.snapshot(), picture)


@pytest.mark.parametrize("model, size", [("ssd1306-128x64", SIZE), ("ld7032-60x32", (60, 32))])
def test_the_hardware_saver_needs_no_traffic(daemon_of, model, size):
    daemon = daemon_of(noise(size, 1), model, saver="hardware")
    before = daemon.status()["bytes_sent"]
    configure(daemon, saver_after="1ns")
    assert daemon.status()["bytes_sent"] > before
    assert_silent(daemon)
    configure(daemon, saver_after="never")
    assert same(daemon.snapshot(), noise(size, 1))


def test_pixel_shift_moves_a_picture_and_crops_nothing(daemon_of):
    picture = DARK.copy()
    picture.paste(noise((125, 40), 1), (1, 10))
    daemon = daemon_of(picture, shift_every="50ms")
    seen = [picture]
    for _ in range(5):
        seen.append(await_other_than(daemon, *seen))
        assert same(seen[-1].crop(seen[-1].getbbox()), picture.crop(picture.getbbox()))
        assert abs(seen[-1].getbbox()[1] - 10) <= 4

    daemon.show(PICTURE)
    assert_silent(daemon)
    assert same(daemon.snapshot(), PICTURE)


def test_the_refresh_repeats_and_changes_nothing(daemon_of):
    daemon = daemon_of(refresh_every="50ms")
    before = daemon.status()
    wait_until(lambda: daemon.status()["bytes_sent"] > before["bytes_sent"] + 5 * 1024)
    assert daemon.status()["frames_shown"] == before["frames_shown"]
    assert same(daemon.snapshot(), PICTURE)


def test_quiet_hours_follow_local_time_and_yield_only_to_a_person(daemon_of):
    # A zone in which it is now between 00:00 and 01:00.
    zone = {"TZ": f"HERE+{time.gmtime().tm_hour}"}
    daemon = daemon_of(env=zone, quiet_hours="23:00-07:00")
    daemon.await_power("standby")
    daemon.show(PICTURE)
    assert daemon.status()["power"] == "standby"

    daemon.call("Wake")
    assert same(daemon.snapshot(), PICTURE)

    daemon.restart()
    daemon.await_power("standby")
    configure(daemon, quiet_hours="07:00-23:00")
    assert same(daemon.snapshot(), PICTURE)


def wear_map(wear):
    return Image.frombytes("L", (wear["width"], wear["height"]), base64.b64decode(wear["data"]))


def wear_in_the_dark(daemon):
    daemon.call("SetPower", state="off")
    return daemon.call("GetWear")


def test_wear_is_counted_where_and_while_the_glass_is_lit(daemon_of):
    began = time.monotonic()
    daemon = daemon_of(block(10, 20, 30, 5))
    time.sleep(0.3)
    wear = wear_in_the_dark(daemon)
    assert 0.29 <= wear["worst_hours"] * 3600 <= time.monotonic() - began
    assert wear["mean_hours"] == pytest.approx(wear["worst_hours"] * 150 / (128 * 64))
    assert wear_map(wear).getbbox() == (10, 20, 40, 25)
    time.sleep(0.05)
    assert daemon.call("GetWear") == wear

    configure(daemon, rotate="180")
    assert wear_map(daemon.call("GetWear")).getbbox() == (88, 39, 118, 44)


def test_wear_is_written_at_stop_and_not_before(daemon_of):
    daemon = daemon_of()
    time.sleep(0.1)
    wear = wear_in_the_dark(daemon)
    assert not list(daemon.state.glob("*.wear"))

    for number in signal.SIGTERM, signal.SIGKILL:
        daemon.restart(number)
        assert daemon.call("GetWear") == wear
    assert [path.name for path in daemon.state.iterdir()] == ["main.128x64.wear"]


def test_a_damaged_ledger_is_set_aside(daemon_of):
    daemon = daemon_of()
    time.sleep(0.1)
    wear_in_the_dark(daemon)
    daemon.stop()
    ledger = daemon.state / "main.128x64.wear"
    damaged = ledger.read_bytes()[:-1]
    ledger.write_bytes(damaged)

    daemon.start()
    assert daemon.call("GetWear")["worst_hours"] == 0
    assert "main.128x64.wear is damaged" in daemon.log()
    assert ledger.with_suffix(".wear.damaged").read_bytes() == damaged
