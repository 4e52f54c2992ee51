"""What all device nodes have in common."""

import errno
import struct
import time
from typing import NamedTuple


class Write(NamedTuple):
    """Bytes that reached a wire. Times are nanoseconds on the monotonic clock."""

    start: int
    end: int
    node: str
    address: int  # None on SPI
    data: bytes
    hz: int
    wire_ns: int  # computed; end - start is 0 unless the node is paced
    call: int  # the same for the messages of one ioctl


class Fault(NamedTuple):
    """A transfer that fails with `error` once `after` of its bytes have gone."""

    error: int
    after: int = 0


class Answer(NamedTuple):
    result: int = 0
    payload: bytes = b""
    opened: "File" = None
    return_at: int = 0


def refusal(error):
    return OSError(error, errno.errorcode[error])


def records(payload):
    """Splits up the messages or transfers that preload.c has flattened."""
    offset = 0
    while offset < len(payload):
        first, second, size = struct.unpack_from("III", payload, offset)
        offset += 12 + size
        yield first, second, payload[offset - size:offset]


class File:
    """An open descriptor."""

    def __init__(self, node):
        self.node = node
        self.socket = None  # the server's end
        self.is_stale = False  # its node has been removed
        self.locked = range(0)
        self.address = None
        self.line = None


class Node:
    gone_error = errno.ENODEV

    def __init__(self, name):
        self.name = name
        self.permitted = True
        self.kernel = None

    def ioctl(self, file, number, payload):
        """Returns an Answer, or raises OSError."""
        raise NotImplementedError

    def closed(self, file):
        pass


class BusNode(Node):
    def __init__(self, name, paced):
        super().__init__(name)
        self.paced = paced  # calls take as long as the wire would
        self.fault = lambda address, data: None  # asked before each transfer; may give a Fault
        self.calls = 0
        self.busy_until = 0

    def transmit(self, address, data, clocks, hz):
        wire_ns = clocks * 10**9 // hz
        start = max(time.monotonic_ns(), self.busy_until)
        self.busy_until = start + wire_ns if self.paced else start
        self.kernel.record(
            Write(start, self.busy_until, self.name, address, data, hz, wire_ns, self.calls))

    def finish(self, result, payload=b""):
        return Answer(result, payload, return_at=self.busy_until if self.paced else 0)
