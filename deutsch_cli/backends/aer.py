"""Running jobs on Aer, within the machine's memory."""

import logging
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from deutsch_cli.backends.budget import TooLargeError
from deutsch_cli.errors import DeutschError
from deutsch_cli.text import bit_string

AMPLITUDE_BYTES = 16

# A failed job is reported once, as an error, and not in Aer's log as well.
logging.getLogger("qiskit_aer").addHandler(logging.NullHandler())


def run_job(
    circuits: Sequence[QuantumCircuit], shots: int, seed: int | None, **options: Any
) -> list[dict[str, Any]]:
    """The data that each circuit saved, from one job in which small circuits run side by side."""
    side_by_side = len(circuits) > 1 and max(circuit.num_qubits for circuit in circuits) <= 14
    options.setdefault("max_parallel_experiments", 0 if side_by_side else 1)
    seed = None if seed is None else seed % 2**62
    result = AerSimulator(**options).run(circuits, shots=shots, seed_simulator=seed).result()
    if not result.success:
        raise DeutschError(f"Aer could not run the circuit ({result.status}). Try a smaller one.")
    return [vars(experiment.data) for experiment in result.results]


def counts_in(data: dict[str, Any], width: int) -> dict[str, int]:
    """The counts in a circuit's data, in order of outcome."""
    return dict(sorted((_bits(outcome, width), count) for outcome, count in data["counts"].items()))


@lru_cache(maxsize=4096)
def _bits(hexadecimal: str, width: int) -> str:
    return bit_string(int(hexadecimal, 16), width)


def require_memory(source: str, qubits: int, needed: int) -> None:
    """Refuse work of `needed` bytes before it starts, if the machine cannot hold it."""
    if needed > 1 << 28 and needed > (limit := _memory_limit()):
        raise TooLargeError(
            f"{source}: simulating {qubits} qubits would take about {needed / 2**30:,.1f} GiB of "
            f"memory, and {limit / 2**30:,.1f} GiB is free. Use fewer inputs, outputs or "
            "--ancillas, or --kind phase."
        )


def _memory_limit() -> int:
    import psutil

    limits = [psutil.virtual_memory().available, *_container_limit()]
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        if (cap := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
            limits.append(max(0, cap - process.memory_info().vms))
    return int(min(limits))


@cache
def _container_limit() -> list[int]:
    try:
        return [int(Path("/sys/fs/cgroup/memory.max").read_text())]
    except (OSError, ValueError):
        return []
