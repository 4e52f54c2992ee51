import contextlib
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import Daemon, virtual_config


@pytest.fixture
def folder():
    """Short, unlike pytest's own, since a socket's path has at most 107 bytes."""
    with tempfile.TemporaryDirectory(prefix="oledd-") as path:
        yield Path(path)


def end(daemon):
    """Fails on any exit but a clean one, which is also how a sanitizer objects."""
    if not daemon.process or daemon.process.returncode is not None:
        return
    try:
        assert daemon.stop() == 0, daemon.log()
    except subprocess.TimeoutExpired:
        daemon.process.kill()
        raise


@pytest.fixture
def start_daemon(folder):
    """start_daemon(CONFIG_TEXT, ARGUMENTS, env={...}). All daemons of a test share `folder`."""
    with contextlib.ExitStack() as started:
        def start(config, arguments=(), env=None):
            daemon = Daemon(folder, config, arguments, env)
            started.callback(end, daemon)
            return daemon.start()

        yield start


@pytest.fixture
def daemon(start_daemon):
    """One virtual 128x64 panel, on which nothing changes by itself."""
    return start_daemon(virtual_config())
