"""Answers preload.c's calls, one at a time and in order, on a thread of its own."""

import errno
import os
import select
import shutil
import socket
import struct
import tempfile
import threading
from pathlib import Path

from .node import Answer, File, refusal

CALL_OPEN, CALL_IOCTL, CALL_LOCK = range(3)
REQUEST, REPLY = struct.Struct("IIQ"), struct.Struct("qq")
PATIENCE = 60


class Kernel:
    """`log` has every Write and Edge. Hold `lock` to look at several things at one moment."""

    def __init__(self, build):
        self.log = []
        self.listeners = []  # called with each event as it happens
        self.lock = threading.Condition()
        self.nodes = {}
        # Not in the caller's folder, whose path may be too long for a socket.
        self.root = Path(tempfile.mkdtemp(prefix="kernel-")).resolve()
        preload = Path(build).resolve() / "tests/system/kernel/preload.so"
        assert preload.exists(), f"build {preload} first"
        self.environment = {
            "FAKE_KERNEL": str(self.root),
            "LD_PRELOAD": str(preload),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
        }
        self._files = {}  # by the inode of the program's end
        self._sockets = {}  # by descriptor, with the inode if it is a file's
        self._should_hold = None
        self._holding = False
        self._held = []
        self._failure = None
        self._stopping = False
        self._make_tree()
        self._poll = select.epoll()
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._listener.bind(str(self.root / "socket"))
        self._listener.listen()
        self._watch(self._listener)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._stopping = True
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as knock:
            knock.connect(str(self.root / "socket"))
            self._thread.join()
        for end, _ in self._sockets.values():
            end.close()
        self._poll.close()
        shutil.rmtree(self.root)
        if self._failure:
            raise self._failure

    def add(self, node):
        with self.lock:
            node.kernel = self
            self.nodes[node.name] = node
            # libgpiod 1.6 wants the device number, which preload.c borrows from /dev/null.
            folder = self.root / "sys/bus/gpio/devices" / node.name
            folder.mkdir(exist_ok=True)
            (folder / "dev").write_text("1:3\n")
            (self.root / "dev" / node.name).touch()
        return node

    def remove(self, node):
        """Unplugs it. Its descriptors stay open, and fail for good even if it returns."""
        with self.lock:
            (self.root / "dev" / node.name).unlink()
            del self.nodes[node.name]
            for file in self._files.values():
                if file.node is node and not file.is_stale:
                    file.is_stale = True
                    file.socket.shutdown(socket.SHUT_WR)
                    node.closed(file)

    def link(self, name, node):
        (self.root / "dev" / name).symlink_to(node.name)

    def open_count(self, node):
        with self.lock:
            return sum(file.node is node for file in self._files.values())

    def record(self, event):
        self.log.append(event)
        for listener in self.listeners:
            listener(event)
        if self._should_hold and self._should_hold(event):
            self._should_hold, self._holding = None, True

    def hold_after(self, condition):
        """The next call that makes an event which meets `condition` hangs until release()."""
        self._should_hold = condition

    def wait_until_held(self):
        self.wait_for(lambda: self._held, "a call to hang")

    def release(self):
        with self.lock:
            while self._held:
                self._reply(*self._held.pop())

    def wait_for(self, condition, what):
        """Looks at `condition` under the lock, so it must not wait for the program."""
        with self.lock:
            for _ in range(PATIENCE * 100):
                if self._failure:
                    raise self._failure
                if condition():
                    return
                self.lock.wait(0.01)
        raise AssertionError(f"gave up waiting for {what}")

    def _make_tree(self):
        for folder in "dev", "sys/bus/gpio/devices", "sys/dev/char/1:3":
            (self.root / folder).mkdir(parents=True)
        (self.root / "sys/dev/char/1:3/subsystem").symlink_to("../../../bus/gpio")

    def _watch(self, end, inode=None):
        self._sockets[end.fileno()] = end, inode
        self._poll.register(end, 0 if inode else select.EPOLLIN)

    def _forget(self, end):
        del self._sockets[end.fileno()]
        self._poll.unregister(end)
        end.close()

    def _serve(self):
        while not self._stopping:
            ready = [self._sockets[fd] for fd, _ in self._poll.poll()]
            with self.lock:
                # Closes go first: the call that follows one may want what it frees.
                for end, inode in sorted(ready, key=lambda each: each[1] is None):
                    if inode:
                        self._close(self._files.pop(inode))
                    elif end is self._listener:
                        self._watch(end.accept()[0])
                    else:
                        self._take_call(end)

    def _close(self, file):
        if not file.is_stale:
            file.node.closed(file)
        self._forget(file.socket)

    def _take_call(self, channel):
        try:
            request = channel.recv(1 << 17)
        except ConnectionError:
            request = b""
        if not request:
            self._forget(channel)
            return
        try:
            answer = self._answer(*REQUEST.unpack_from(request), request[REQUEST.size:])
        except OSError as error:
            answer = Answer(-error.errno)
        except Exception as error:  # a broken assertion, which the test must hear of
            self._failure = self._failure or error
            answer = Answer(-errno.EPROTO)
        if self._holding:
            self._holding = False
            self._held.append((channel, answer))
        else:
            self._reply(channel, answer)

    def _reply(self, channel, answer):
        reply = REPLY.pack(answer.result, answer.return_at) + answer.payload
        try:
            if answer.opened:
                with self._pair(answer.opened) as theirs:
                    socket.send_fds(channel, [reply], [theirs.fileno()])
            else:
                channel.send(reply)
        except OSError:
            pass  # the program has died meanwhile

    def _pair(self, file):
        file.socket, theirs = socket.socketpair()
        inode = os.fstat(theirs.fileno()).st_ino
        self._files[inode] = file
        self._watch(file.socket, inode)
        return theirs

    def _answer(self, call, number, inode, payload):
        if call == CALL_OPEN:
            return self._open(os.fsdecode(payload))
        file = self._files.get(inode)
        if not file:
            raise refusal(errno.ENOTTY)
        if file.is_stale:
            raise refusal(file.node.gone_error)
        if call == CALL_LOCK:
            return self._lock_range(file, *struct.unpack("II", payload))
        return file.node.ioctl(file, number, payload)

    def _open(self, path):
        node = self.nodes.get((self.root / path.lstrip("/")).resolve().name)
        if not node:
            raise refusal(errno.ENOENT)
        if not node.permitted:
            raise refusal(errno.EACCES)
        return Answer(opened=File(node))

    def _lock_range(self, file, start, length):
        wanted = range(start, start + length if length else 1 << 31)
        for other in self._files.values():
            if (other is not file and other.node is file.node and not other.is_stale
                    and other.locked.start < wanted.stop and wanted.start < other.locked.stop):
                raise refusal(errno.EAGAIN)
        file.locked = wanted
        return Answer()
