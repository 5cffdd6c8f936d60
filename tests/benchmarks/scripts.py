"""The Qiskit scripts that a user would write instead. Run as: scripts.py NAME FILE..."""

import json
import sys
import time
from pathlib import Path

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import DiagonalGate


def circuit_of(path):
    table = json.loads(Path(path).read_text())["truth_table"]
    inputs = range(len(table).bit_length() - 1)
    circuit = QuantumCircuit(len(inputs), len(inputs))
    circuit.h(inputs)
    circuit.append(DiagonalGate([-1 if bit == "1" else 1 for bit in table]), inputs)
    circuit.h(inputs)
    circuit.measure(inputs, inputs)
    return circuit


def report(path, counts):
    verdict = "balanced" if any("1" in bits for bits in counts) else "constant"
    print(json.dumps({"file": str(path), "verdict": verdict, "counts": counts}))


def expert(paths):
    """One parallel job, with no transpiling."""
    from qiskit_aer import AerSimulator

    simulator = AerSimulator(max_parallel_experiments=0 if len(paths) > 1 else 1)
    result = simulator.run([*map(circuit_of, paths)], shots=1024).result()
    for number, path in enumerate(paths):
        report(path, result.get_counts(number))


def tutorial(paths):
    """`transpile` and `run` for each. The last line is the loop's time after its first round."""
    from qiskit_aer import AerSimulator

    simulator, times = AerSimulator(), []
    for path in paths:
        circuit = transpile(circuit_of(path), simulator)
        report(path, simulator.run(circuit, shots=1024).result().get_counts())
        times.append(time.perf_counter())
    print(times[-1] - times[0])


def device(paths):
    from qiskit_ibm_runtime.fake_provider import FakeKingston

    backend = FakeKingston()
    for path in paths:
        report(
            path,
            backend.run(transpile(circuit_of(path), backend), shots=1024).result().get_counts(),
        )


if __name__ == "__main__":
    name, first, *others = sys.argv[1:]
    files = sorted(Path(first).iterdir()) if Path(first).is_dir() else [first, *others]
    {"expert": expert, "tutorial": tutorial, "device": device}[name](files)
