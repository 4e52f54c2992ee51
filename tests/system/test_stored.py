"""What outlasts the daemon: screens, a held power state and saved settings."""

import shutil
import signal
from pathlib import Path

import pytest

from harness import Error, noise, virtual_config, wait_until

BASE, OTHER = (noise((128, 64), seed) for seed in range(2))


def screens(daemon):
    return {one["name"]: one for one in daemon.call("ListScreens")["screens"]}


def settings(daemon):
    return daemon.call("GetSettings")["settings"]


def kept(daemon):
    return len(list(daemon.runtime.glob("main.screen-*.json")))


def test_screens_outlast_a_kill_but_transient_ones_do_not(daemon):
    daemon.show(BASE, screen="cleared")
    wait_until(lambda: kept(daemon) == 1)
    daemon.show(OTHER, screen="visit", priority=99, transient=True)
    daemon.show(OTHER, screen="low", priority=10, ttl_ms=3_600_000)
    daemon.show(BASE, screen="../odd/name", priority=60)
    daemon.call("Clear", screen="cleared")
    wait_until(lambda: kept(daemon) == 2 and not (daemon.runtime / "main.screen-0.json").exists())

    daemon.restart(signal.SIGKILL)
    daemon.await_picture(BASE)
    assert list(screens(daemon)) == ["../odd/name", "low"]
    assert 3_000_000 < screens(daemon)["low"]["ttl_ms"] < 3_600_000


def test_a_stop_keeps_the_very_last_change(daemon):
    daemon.show(BASE)
    daemon.call("Update", items=[])
    daemon.show(OTHER)
    daemon.restart()
    daemon.await_picture(OTHER)


def test_a_panel_that_was_switched_off_stays_off(daemon):
    daemon.call("SetPower", state="off")
    daemon.restart()
    daemon.call("Configure", settings={})
    assert daemon.status()["power"] == "off"
    daemon.call("Wake")
    daemon.restart()
    daemon.await_power("on")


def test_only_saved_settings_outlast_a_restart(daemon):
    daemon.call("Configure", settings={"Brightness": "30 %", "invert": "on"}, save=True)
    daemon.call("Configure", settings={"brightness": "80", "rotate": "180"})
    daemon.call("Configure", settings={"invert": "default"}, save=True)
    daemon.restart(signal.SIGKILL)
    assert [settings(daemon)[key] for key in ("brightness", "rotate", "invert")] == [
        "30", "0", "no"]


def test_an_edit_of_the_file_ends_a_saved_setting(daemon):
    daemon.call("Configure", settings={"brightness": "30", "rotate": "180", "dim_to": "5"},
                save=True)
    assert daemon.reload(virtual_config(brightness=60))
    assert [settings(daemon)[key] for key in ("brightness", "rotate")] == ["60", "180"]
    daemon.write_config(virtual_config(rotate=90))
    daemon.restart()
    assert [settings(daemon)[key] for key in ("brightness", "rotate", "dim_to")] == [
        "datasheet", "90", "5"]


def test_undoing_an_edit_brings_no_saved_setting_back(daemon):
    daemon.call("Configure", settings={"rotate": "180", "dim_to": "5"}, save=True)
    for config in (virtual_config(rotate=90), virtual_config()):
        daemon.write_config(config)
        daemon.restart()
    assert [settings(daemon)[key] for key in ("rotate", "dim_to")] == ["0", "5"]


def test_a_save_that_fails_applies_nothing(daemon):
    shutil.rmtree(daemon.state)
    with pytest.raises(Error, match="Failed: cannot write .*main.settings.json"):
        daemon.call("Configure", settings={"rotate": "180"}, save=True)
    assert settings(daemon)["rotate"] == "0"


def test_without_its_folders_the_daemon_runs_and_keeps_nothing(start_daemon):
    daemon = start_daemon(virtual_config(),
                          env={"RUNTIME_DIRECTORY": None, "STATE_DIRECTORY": None})
    daemon.show(BASE)
    with pytest.raises(Error, match="keeps nothing"):
        daemon.call("Configure", settings={"rotate": "180"}, save=True)
    daemon.restart()
    assert screens(daemon) == {}


def test_damaged_files_are_set_aside_and_the_rest_is_restored(daemon):
    daemon.show(BASE)
    daemon.stop()
    damage = {
        daemon.runtime / "main.screen-1.json": b'{"format":1,"name":"cut","prio',
        daemon.runtime / "main.screen-2.json": b"",
        daemon.runtime / "main.screen-3.json": (daemon.runtime / "main.screen-0.json").read_bytes(),
        daemon.runtime / "main.power.json": b'{"format":2,"power":"off"}',
        daemon.state / "main.settings.json": b"\0" * 100,
        daemon.state / "main.128x64.wear": b"oledd wear\n\xff",
    }
    for path, content in damage.items():
        path.write_bytes(content)
    daemon.start().await_picture(BASE)
    for path, content in damage.items():
        assert Path(f"{path}.damaged").read_bytes() == content
        assert f"{path} is damaged" in daemon.log()


def test_files_of_format_1_open_whole(folder, start_daemon):
    shutil.copytree(Path(__file__).parent / "stored/format-1", folder, dirs_exist_ok=True)
    daemon = start_daemon(virtual_config())
    daemon.await_power("standby")
    assert settings(daemon)["quiet_hours"] == "23:00-07:00"
    daemon.call("Wake")
    assert daemon.snapshot().size == (64, 128) and daemon.snapshot().getbbox() == (2, 3, 12, 8)
    assert screens(daemon) == {"meter": {"name": "meter", "priority": 70, "uid": 1000,
                                         "visible": True, "transient": False, "items": 1}}
