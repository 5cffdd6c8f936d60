"""Timing whole processes."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

DEUTSCH = str(Path(sys.executable).with_name("deutsch"))
IMPORT_AER = [sys.executable, "-c", "import qiskit_aer"]


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int


def usage(command):
    """The wall time and the peak memory of a command, which must succeed."""
    started = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*map(str, command)], **quiet) as process:
        _, status, resources = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return Usage(time.perf_counter() - started, resources.ru_maxrss * unit)


def alternating(ours, theirs, pairs):
    """The median of each command's times, and of their ratio within a pair."""
    times = [(usage(ours).seconds, usage(theirs).seconds) for _ in range(pairs)]
    return *map(median, zip(*times, strict=True)), median(a / b for a, b in times)
