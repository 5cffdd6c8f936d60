"""The transforms of a table."""

import numpy as np
from numpy.typing import NDArray

from deutsch_cli.functions.base import Bits


def walsh_transform(values: NDArray[np.integer]) -> NDArray[np.int64]:
    """T[z] = sum over x of (-1)^(x.z) values[x], along the last axis."""
    result = values.astype(np.int64, order="C")
    for bit in range(values.shape[-1].bit_length() - 1):
        pairs = result.reshape(-1, 2, 1 << bit)
        low, high = pairs[:, 0], pairs[:, 1]
        low += high
        high *= -2
        high += low
    return result


def walsh_spectrum(table: Bits) -> NDArray[np.int64]:
    """W[z] = sum over x of (-1)^(f(x) + x.z); Deutsch-Jozsa measures z with chance (W[z]/2^n)^2."""
    return walsh_transform(1 - 2 * table.astype(np.int8))


def moebius_transform(table: Bits) -> Bits:
    """A[s] = XOR of f(x) over all x within s, so that f is the XOR of the monomials with A = 1."""
    result = table.copy()
    for bit in range(table.shape[-1].bit_length() - 1):
        pairs = result.reshape(-1, 2, 1 << bit)
        pairs[:, 1] ^= pairs[:, 0]
    return result
