"""Screens from several clients, and Watch."""

import socket

import pytest

from harness import Error, bitmap, encode, noise, picture_of, same, virtual_config, wait_until

BASE, ALERT, OTHER = (noise((128, 64), seed) for seed in range(3))


def watch(daemon, **parameters):
    client = daemon.connect()
    client.send(encode("Watch", parameters, more=True))
    return client


def events(client, count):
    replies = [client.reply() for _ in range(count)]
    return [(one["event"], one.get("screen") or one.get("power")) for one in replies]


def test_what_was_beneath_returns_when_an_alert_expires(daemon):
    daemon.show(BASE)
    watcher = watch(daemon, frames=False)
    assert events(watcher, 2) == [("power", "on"), ("shown", "main")]
    daemon.call("Draw", screen="alert", priority=90, ttl_ms=300, items=[bitmap(ALERT)])
    assert events(watcher, 4) == [("hidden", "main"), ("shown", "alert"), ("hidden", "alert"),
                                  ("shown", "main")]
    daemon.await_picture(BASE)


def test_a_transient_screen_goes_with_its_connection(daemon):
    daemon.show(BASE)
    with daemon.connect() as visitor:
        visitor.call("Draw", screen="visit", transient=True, sync=True, items=[bitmap(ALERT)])
        daemon.connect().close()
        assert same(daemon.snapshot(), ALERT)
    daemon.await_picture(BASE)
    assert [one["name"] for one in daemon.call("ListScreens")["screens"]] == ["main"]


def test_a_hidden_screen_changes_unseen(daemon):
    daemon.show(ALERT, screen="alert", priority=51)
    daemon.show(BASE)
    daemon.show(OTHER)
    assert same(daemon.snapshot(), ALERT)
    assert [(one["name"], one["visible"]) for one in daemon.call("ListScreens")["screens"]] == [
        ("alert", True), ("main", False)]
    daemon.call("Clear", screen="alert", sync=True)
    assert same(daemon.snapshot(), OTHER)


def test_equals_take_turns_and_frames_never_mix(start_daemon):
    daemon = start_daemon(virtual_config(turn_every="60ms"))
    daemon.show(BASE, screen="a")
    daemon.show(OTHER, screen="b")
    watcher, seen = watch(daemon), []
    while len(seen) < 6:
        event = watcher.reply()
        if event["event"] == "frame":
            seen.append(picture_of(event).tobytes())
    assert set(seen) == {BASE.tobytes(), OTHER.tobytes()}


def test_a_held_standby_outlasts_drawing_but_not_wake(daemon):
    daemon.call("SetPower", state="standby")
    daemon.show(BASE)
    assert daemon.status()["power"] == "standby"
    daemon.call("Wake")
    assert same(daemon.snapshot(), BASE)


def test_a_watcher_sees_the_panel_go_dark(daemon):
    daemon.show(BASE)
    watcher = watch(daemon)
    assert [watcher.reply()["event"] for _ in range(2)] == ["power", "shown"]
    assert same(picture_of(watcher.reply()), BASE)
    daemon.call("SetPower", state="off")
    rest = [watcher.reply() for _ in range(2)]
    assert rest[0]["power"] in ("stopping", "off") and not picture_of(rest[1]).getbbox()


def test_a_slow_watcher_misses_frames_but_not_the_newest(daemon):
    watcher = watch(daemon)
    for seed in range(200):
        daemon.show(noise((128, 64), seed))
    frames = 0
    while not ("data" in (event := watcher.reply()) and
               same(picture_of(event), noise((128, 64), 199))):
        frames += 1
    assert frames < 100


def test_a_watcher_may_close_its_half_and_is_let_go_when_it_leaves(daemon):
    daemon.show(BASE)
    before = daemon.descriptors()
    watcher = watch(daemon, frames=False)
    watcher.socket.shutdown(socket.SHUT_WR)
    events(watcher, 2)
    daemon.show(ALERT, screen="alert")
    assert events(watcher, 2) == [("hidden", "main"), ("shown", "alert")]
    watcher.close()
    wait_until(lambda: daemon.descriptors() <= before, "the connection to close")


def test_each_of_512_items_is_found_by_its_id(daemon):
    places = [(x, y) for y in range(4) for x in range(128)]
    items = [{"type": "pixel", "id": f"{x},{y}", "x": x, "y": y} for x, y in places]
    daemon.call("Draw", items=items)
    daemon.call("Update", sync=True, items=[
        {"id": f"{x},{y}", "hidden": not BASE.getpixel((x, y))} for x, y in reversed(places)])
    assert same(daemon.snapshot().crop((0, 0, 128, 4)), BASE.crop((0, 0, 128, 4)))
    with pytest.raises(Error, match=r"items\[511\].id: another item"):
        daemon.call("Draw", items=items[:511] + items[300:301])
