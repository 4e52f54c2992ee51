"""The programs in client/examples, against the daemon."""

import sys

from commands import read_until, run, shown, spawn
from harness import BUILD, PATIENCE, SOURCE

BUILT, SCRIPTS = BUILD / "client/examples", SOURCE / "client/examples"


def expect(daemon, *arguments, **options):
    picture = shown(daemon, *arguments, **options)
    assert picture.getbbox() and not shown(daemon, "clear").getbbox()
    return picture


def test_hello_in_c(daemon):
    expected = expect(daemon, "text", "23°C")
    run(daemon, "23°C", program=BUILT / "hello")
    daemon.await_picture(expected)


def test_hello_in_python(daemon):
    expected = expect(daemon, "text", "128x64")
    run(daemon, "-S", SCRIPTS / "hello.py", program=sys.executable)
    daemon.await_picture(expected)


def test_meter(daemon):
    expected = expect(daemon, "draw", "-", input="""[{"type": "column", "padding": 2, "items": [
        {"type": "text", "text": "4.5"}, {"type": "graph", "values": [1, 9, 4.5]}]}]""")
    run(daemon, program=BUILT / "meter", input="1\n9\n4.5\n")
    daemon.await_picture(expected)


def test_events(daemon):
    run(daemon, "on")
    with spawn(daemon, program=BUILT / "events") as events:
        assert read_until(events.stdout, "\n") == "power on\n"
        run(daemon, "off")
        read_until(events.stdout, "power off\n")
        daemon.stop()
        assert events.wait(PATIENCE) == 1


def test_copy(daemon, folder):
    with spawn(daemon, "watch", "--no-frames") as watch:
        read_until(watch.stdout, "\n")
        run(daemon, folder, SCRIPTS / "hello.c", SCRIPTS / "meter.c", program=SCRIPTS / "copy.sh")
        assert "shown copy\n" in read_until(watch.stdout, "shown notify\n")
    assert (folder / "meter.c").read_bytes() == (SCRIPTS / "meter.c").read_bytes()
    assert "copy" not in run(daemon, "screens")
