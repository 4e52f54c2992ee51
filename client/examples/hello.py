#!/usr/bin/python3
"""Draws through the socket itself, with nothing but Python's standard library."""

import json
import os
import socket
import sys
from typing import Any


def call(method: str, **parameters: Any) -> Any:
    """A request is one JSON object ended by a NUL, and so is its reply."""
    request = {"method": f"io.oledd.{method}", "parameters": parameters}
    received = b""
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(10)
        connection.connect(os.environ.get("OLEDD_SOCKET", "/run/oledd.sock"))
        connection.sendall(json.dumps(request).encode() + b"\0")
        while not received.endswith(b"\0"):
            received += connection.recv(65536) or sys.exit("oledd closed the connection")
    reply = json.loads(received[:-1])
    if "error" in reply:
        sys.exit(reply["parameters"]["message"])
    return reply.get("parameters")


if __name__ == "__main__":
    status = call("GetStatus")
    text = " ".join(sys.argv[1:]) or f"{status['width']}x{status['height']}"
    call("Draw", items=[{"type": "text", "text": text, "align": "center", "valign": "middle"}])
