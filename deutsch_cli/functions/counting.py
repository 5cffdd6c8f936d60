"""Exact facts about a network's output, from its binary decision diagram, within a budget."""

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from deutsch_cli.functions.base import MAX_WIDE_INPUTS
from deutsch_cli.functions.xag import Builder, Network, Signal

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction, BCDDManager

_MOST_NODES = 1 << 21  # more would decide more functions, and give up later on the rest


class Affine(NamedTuple):
    """secret.x ^ constant, and at how many inputs the function differs from it, if known."""

    secret: int
    constant: int
    distance: int | None


def count_ones(network: Network, signal: Signal) -> int | None:
    """At how many inputs the signal is 1; `None` if its diagram is past the budget."""
    if (diagram := diagram_of(network, signal)) is None:
        return None
    return diagram.sat_count(MAX_WIDE_INPUTS) >> MAX_WIDE_INPUTS - network.width


def affine_fit(network: Network, signal: Signal) -> Affine:
    """The one affine function that agrees with the signal at 0 and wherever one input is 1."""
    width = network.width
    (word,) = network.evaluate([signal], lambda qubit: 2 << qubit, (2 << width) - 1)
    constant = word & 1
    secret = word >> 1 ^ constant * ((1 << width) - 1)
    builder = Builder.extending(network)
    terms = [builder.input(qubit) for qubit in range(width) if secret >> qubit & 1]
    difference = builder.xor(signal, builder.parity(terms) ^ constant)
    return Affine(secret, constant, count_ones(builder.network(), difference))


def diagram_of(network: Network, signal: Signal) -> "BCDDFunction | None":
    """The signal's diagram, under the first order of the inputs in which it fits."""
    for order in _orders(network, signal):
        variables = {qubit: manager().var(level) for level, qubit in enumerate(order)}
        try:
            return network.evaluate([signal], variables.__getitem__, manager().true())[0]
        except MemoryError:
            manager().gc()
    return None


@cache
def manager() -> "BCDDManager":
    from oxidd.bcdd import BCDDManager

    shared = BCDDManager(_MOST_NODES, _MOST_NODES // 8, 1)
    shared.add_vars(MAX_WIDE_INPUTS)
    return shared


def _orders(network: Network, signal: Signal) -> Iterator[list[int]]:
    """The inputs as a depth-first walk from the output meets them; then as they are declared."""
    met, waiting = dict[int, None](), [signal]
    while waiting:
        if (node := waiting.pop() >> 1) not in met:
            met[node] = None
            waiting += gate[:0:-1] if (gate := network.gate(2 * node)) else ()
    yield [node - 1 for node in met if 0 < node <= network.width]
    yield [*range(network.width)]
