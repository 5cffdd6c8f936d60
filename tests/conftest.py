import json
import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from deutsch_cli.commands import execute
from tests.guard import sitecustomize

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-c", "from deutsch_cli.commands import main; main()"]

# The tests already run side by side, and threads that wait for a busy core only slow them down.
os.environ.setdefault("OMP_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """An empty home and working directory, no credentials, and no way out to a network."""
    for name in list(os.environ):
        if name.startswith(("QISKIT_IBM", "FORCE_COLOR")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    for folder in ("home", "work"):
        (tmp_path / folder).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("DEUTSCH_HOME", str(tmp_path / "home" / "deutsch"))
    monkeypatch.setenv("PYTHONPATH", str(Path(sitecustomize.__file__).parent))
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path.parent / "matplotlib"))
    monkeypatch.setenv("COLUMNS", "80")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def json(self):
        (row,) = self.rows
        return row


@pytest.fixture
def deutsch(capsys):
    """Run a command line in this process. Words are split at blanks; further arguments are not."""

    def run(words, *arguments):
        status = execute([*words.split(), *map(str, arguments)])
        return Outcome(status, *capsys.readouterr())

    return run


def start(words, **options):
    """Start a command line as a process of its own."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # Tests that a shell runs in the background ignore Ctrl-C, and their children would too.
    options.setdefault("preexec_fn", lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    return subprocess.Popen([*COMMAND, *words.split()], text=True, **pipes | options)


def finish(process):
    out, err = process.communicate(timeout=300)
    return Outcome(process.returncode, out, err)
