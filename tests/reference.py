"""Slow, obvious definitions, which share no code with the package."""

from itertools import product

import numpy as np
from qiskit.quantum_info import Statevector


def all_tables(inputs):
    return [np.array(bits, dtype=np.uint8) for bits in product((0, 1), repeat=1 << inputs)]


def deutsch_jozsa_chances(bits):
    """The chance of z is (2^-n sum over x of (-1)^(f(x) + x.z))^2."""
    rows = range(len(bits))
    sums = [sum((-1) ** (int(bits[x]) + (x & z).bit_count()) for x in rows) for z in rows]
    return (np.array(sums) / len(bits)) ** 2


def is_oracle(circuit, table, kind):
    """Does Qiskit's own simulator take a random state where the definition says it goes?"""
    table = np.atleast_2d(table)
    outputs, rows = table.shape
    size = rows << (outputs if kind == "xor" else 0)
    random = np.random.default_rng(1)
    before, wanted = np.zeros((2, 1 << circuit.num_qubits), dtype=complex)
    before[:size] = random.normal(size=size) + 1j * random.normal(size=size)
    for state in range(size):
        y, x = divmod(state, rows)
        value = int("".join(map(str, table[:, x])), 2)
        if kind == "xor":
            wanted[(y ^ value) * rows + x] = before[state]
        else:
            wanted[state] = (-1) ** value * before[state]
    after = Statevector(before).evolve(circuit).data
    return np.allclose(after * wanted[0] / after[0], wanted, atol=1e-6)
