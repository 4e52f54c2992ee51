"""A guest in QEMU, and a shell in it."""

import socket
import subprocess
import time

# Software emulation on a busy machine is slow, and only a failing test waits this long.
PATIENCE = 180

# With norandmaps, QEMU translates a library once, and not again for every process.
KERNEL_LINE = ("console=ttyS0 quiet oops=panic panic=-1 mitigations=off cryptomgr.notests "
               "norandmaps init_on_alloc=0 no_timer_check tsc=reliable systemd.show_status=no "
               "systemd.default_timeout_start_sec=300")


def eventually(check, what, pause=0.3):
    """Returns the first true result of check()."""
    deadline = time.monotonic() + PATIENCE
    while not (result := check()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return result


class Machine:
    def __init__(self, folder):
        self.release = int(folder.name)
        self.console = folder / "console.log"
        self.bus_log = folder / "bus.log"
        self.port, theirs = socket.socketpair()
        self.port.settimeout(4 * PATIENCE)
        self.received = b""
        self.qemu = subprocess.Popen(
            ["qemu-system-x86_64", "-accel", "tcg", "-machine", "q35", "-m", "1024", "-smp", "1",
             "-nodefaults", "-display", "none", "-nic", "none",
             "-kernel", "vmlinuz", "-initrd", "initrd", "-append", KERNEL_LINE,
             "-drive", "file=disk,if=virtio,format=raw,snapshot=on",
             "-serial", f"file:{self.console.name}",
             "-chardev", f"socket,id=agent,fd={theirs.fileno()}", "-serial", "chardev:agent",
             "-debugcon", f"file:{self.bus_log.name}"],
            cwd=folder, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()])
        theirs.close()

    def close(self):
        self.qemu.kill()
        self.qemu.wait()
        self.port.close()

    def _read_until(self, end):
        while end not in self.received:
            more = self.port.recv(65536)
            assert more, "QEMU has gone"
            self.received += more
        text, _, self.received = self.received.partition(end)
        return text.decode(errors="replace")

    def wait_for_boot(self):
        self._read_until(b"\x1eready\n")

    def send(self, script):
        self.port.sendall(script.replace("\\", "\\\\").replace("\n", "\\n").encode() + b"\n")

    def attempt(self, script):
        """Runs a script as root under `sh -e`. Returns its status, and its output and errors."""
        self.send(script)
        output = self._read_until(b"\x1e")
        status = self._read_until(b"\n")
        assert status != "ready", "the guest has crashed and booted again"
        return int(status), output.strip()

    def run(self, script):
        status, output = self.attempt(script)
        assert status == 0, f"{script}\nexited {status}:\n{output}"
        return output

    def write(self, path, text):
        self.run(f"cat >{path} <<'END'\n{text}\nEND")

    def journal(self):
        """For the report of a failure, when the guest may be past answering."""
        try:
            return self.attempt("journalctl --no-pager --no-hostname -n 60")[1]
        except (AssertionError, OSError) as error:
            return f"The guest does not answer: {error!r}"

    def reboot(self):
        self.send("systemctl reboot")
        self.wait_for_boot()

    def halt(self):
        self.send("systemctl halt")
        eventually(lambda: b"System halted" in self.console.read_bytes(), "the guest to halt")
