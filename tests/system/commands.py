"""Runs oledctl and the examples as a user would: in a pipe, in the background, in a terminal."""

import contextlib
import os
import pty
import select
import subprocess
import termios

from harness import OLEDCTL, PATIENCE


def environment(daemon):
    return os.environ | {"OLEDD_SOCKET": str(daemon.socket), "TERM": "xterm", "NO_COLOR": "",
                         "PATH": f"{OLEDCTL.parent}:{os.environ['PATH']}"}


def run(daemon, *arguments, program=OLEDCTL, status=0, input=b""):
    """Checks the exit status. Gives standard output after a success, and else the complaint."""
    done = subprocess.run([program, *arguments], env=environment(daemon), capture_output=True,
                          input=input.encode() if isinstance(input, str) else input,
                          timeout=PATIENCE)
    assert done.returncode == status, done.stderr
    assert not (done.stdout if status else done.stderr)
    return (done.stderr if status else done.stdout).decode()


def shown(daemon, *arguments, **options):
    """The glass, straight after a command."""
    run(daemon, *arguments, **options)
    return daemon.snapshot()


@contextlib.contextmanager
def spawn(daemon, *arguments, program=OLEDCTL, **streams):
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | streams
    with subprocess.Popen([program, *arguments], env=environment(daemon), bufsize=0,
                          **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def read_until(file, ending):
    seen = b""
    while not seen.endswith(ending.encode()):
        assert select.select([file], [], [], PATIENCE)[0], seen
        byte = file.read(1)
        assert byte, seen
        seen += byte
    return seen.decode().replace("\r\n", "\n")


@contextlib.contextmanager
def in_terminal(daemon, columns, rows, *arguments):
    """Gives what the command writes, for read_until()."""
    master, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (rows, columns))
    with open(master, "rb", buffering=0) as screen, open(terminal, "wb") as output:
        with spawn(daemon, *arguments, stdout=output, stderr=output):
            yield screen
