"""One guest serves all the tests, since a boot is slow. They run in the order of their files."""

import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("machine", "wire", "host")

from host import Host  # noqa: E402


@pytest.fixture(scope="session")
def booted():
    host = Host(Path(os.environ["OLEDD_VM"]))
    try:
        host.wait_for_boot()
        host.run("modprobe testbus; echo testbus >/etc/modules-load.d/testbus.conf")
        host.run("udevadm settle")
        host.install()
        yield host
    finally:
        host.close()


@pytest.fixture
def host(booted):
    """Both panels show a new picture, and must not have had a rule broken afterwards."""
    if not booted.panels:
        booted.connect_panels()
    for panel in booted.panels:
        booted.wait_for_power(panel, "on")
        booted.draw(panel)
    yield booted
    for panel in booted.panels:
        panel.look()


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    host = item.funcargs.get("booted")
    if report.failed and host:
        report.sections.append(("console", host.console.read_text(errors="replace")[-3000:]))
        report.sections.append(("journal", host.journal()))
