"""Refuses every socket but those that a test has opened for itself on loopback.

The tests put this folder on PYTHONPATH, so each process that they start loads it too.
"""

import os
import sys

PORTS = "DEUTSCH_TEST_PORTS"  # a list with commas, or `loopback` for any port of 127.0.0.1


def _allowed(host, port):
    ports = os.environ.get(PORTS, "").split(",")
    return host == "127.0.0.1" and (str(port) in ports or "loopback" in ports)


def _guard(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host, port = arguments[1][:2]
    elif event == "socket.getaddrinfo":
        host, port = arguments[:2]
    elif event in ("socket.gethostbyname", "socket.gethostbyaddr"):
        host, port = arguments[0], 0
    else:
        return
    if not _allowed(host, port):
        raise PermissionError(f"the socket guard refuses {host}:{port}")


sys.addaudithook(_guard)
