"""Simulating circuits with noise, by the quickest of Aer's exact methods.

Aer holds Python still while it runs, so long work goes in pieces of a few seconds. Between them
progress can be shown, and Ctrl-C heard.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit_aer.noise import NoiseModel

from deutsch_cli.backends.aer import counts_in, run_job
from deutsch_cli.progress import Update, task
from deutsch_cli.synthesis.oracle import two_qubit_gates

_WORK_A_PIECE = 1 << 29  # amplitudes times gates
_GATE_OVERHEAD = 1000  # what Aer spends on a noisy gate besides its amplitudes, in amplitudes
_LARGEST_DENSITY = 4096


def method_for(circuit: QuantumCircuit, qubits: int, shots: int) -> str:
    """A density matrix does all shots at once, and costs as much as 2^qubits of them."""
    if qubits > 9 and two_qubit_gates(circuit) <= 4 * qubits:
        return "matrix_product_state"
    return "density_matrix" if 1 << qubits <= min(shots, _LARGEST_DENSITY) else "statevector"


def noisy_counts(
    circuits: Sequence[QuantumCircuit], noise: NoiseModel, shots: int, seed: int | None
) -> list[dict[str, int]]:
    """The counts of circuits on the same qubits. The first decides the method."""
    qubits, width = circuits[0].num_qubits, circuits[0].num_clbits
    method = method_for(circuits[0], qubits, shots)
    amplitudes = {"density_matrix": 4**qubits, "statevector": shots * (2**qubits + _GATE_OVERHEAD)}
    each_gate = amplitudes.get(method, shots * _GATE_OVERHEAD)
    pieces = [ceil(each_gate * circuit.size() / _WORK_A_PIECE) for circuit in circuits]
    if max(pieces) == 1:
        jobs = run_job(circuits, shots, seed, noise_model=noise, method=method)
        return [counts_in(data, width) for data in jobs]
    random = np.random.default_rng(seed)
    with task("Simulating the noise", sum(pieces)) as update:
        run = _Pieces(noise, method, random, update)
        in_pieces = run.by_gates if method == "density_matrix" else run.by_shots
        return [in_pieces(c, shots, count) for c, count in zip(circuits, pieces, strict=True)]


class _Pieces:
    def __init__(
        self, noise: NoiseModel, method: str, random: np.random.Generator, update: Update
    ) -> None:
        self._options = {"noise_model": noise, "method": method, "enable_truncation": False}
        self._random, self._update = random, update

    def by_shots(self, circuit: QuantumCircuit, shots: int, pieces: int) -> dict[str, int]:
        total = Counter[str]()
        for share in np.diff(np.linspace(0, shots, min(pieces, shots) + 1, dtype=int)).tolist():
            total.update(counts_in(self._run(circuit, share), circuit.num_clbits))
            self._update(pieces * share / shots)
        return dict(sorted(total.items()))

    def by_gates(self, circuit: QuantumCircuit, shots: int, pieces: int) -> dict[str, int]:
        """Carry the density matrix from each stretch of gates to the next."""
        gates = [step for step in circuit.data if step.name != "measure"]
        piece = circuit.copy_empty_like()
        for start, stop in pairwise(np.linspace(0, len(gates), pieces + 1, dtype=int).tolist()):
            for step in gates[start:stop]:
                piece._append(step)
            piece.save_density_matrix()
            state = np.asarray(self._run(piece, 1)["density_matrix"])
            piece.clear()
            # Aer's own `set_density_matrix` would first find all of the matrix's eigenvalues.
            piece.append(
                Instruction("set_density_matrix", piece.num_qubits, 0, [state]), piece.qubits
            )
            self._update()
        for step in (step for step in circuit.data if step.name == "measure"):
            piece._append(step)
        return counts_in(self._run(piece, shots), circuit.num_clbits)

    def _run(self, circuit: QuantumCircuit, shots: int) -> dict[str, Any]:
        return run_job([circuit], shots, int(self._random.integers(1 << 62)), **self._options)[0]
