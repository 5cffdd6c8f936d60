import socket
import subprocess
import sys

import pytest

from tests.guard.sitecustomize import PORTS


def test_only_a_declared_port_is_reachable_here_and_in_children(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = server.getsockname()
        child = [sys.executable, "-c", f"import socket; socket.create_connection({address})"]
        with pytest.raises(PermissionError):
            socket.create_connection(address)
        assert b"socket guard" in subprocess.run(child, capture_output=True).stderr
        monkeypatch.setenv(PORTS, str(address[1]))
        assert subprocess.run(child).returncode == 0
