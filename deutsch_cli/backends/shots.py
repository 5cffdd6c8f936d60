"""Shots as rows of bits, where column i is measured bit i, and their tally."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from deutsch_cli.backends.budget import require_memory
from deutsch_cli.functions import Bits
from deutsch_cli.progress import task

Counts = dict[str, int]

_BITS_AT_ONCE = 1 << 20  # more would use more memory, and keep Ctrl-C waiting
_BYTES_AN_OUTCOME = 200  # in a dictionary, besides its bits


def tally(draw: Callable[[int], Bits], shots: int, width: int, cost: int = 1) -> Counts:
    """The counts of `draw(n)`, which gives n shots, and takes `cost` units of work for each bit."""
    total = Counter[str]()
    with task("Drawing the shots", shots) as update:
        for share in shares(shots, max(1, _BITS_AT_ONCE // (width * cost))):
            text = np.ascontiguousarray(draw(share)[:, ::-1] + ord("0"), dtype=np.uint8)
            total.update(outcome.decode() for outcome in text.view(f"S{width}").ravel().tolist())
            # Sorting the counts, and printing them, each take as much again.
            require_memory(2 * len(total) * (width + _BYTES_AN_OUTCOME), "counting the outcomes")
            update(share)
    return dict(sorted(total.items()))


def shares(total: int, most: int) -> Iterator[int]:
    """Parts of at most `most` that add up to `total`."""
    return (min(most, total - start) for start in range(0, total, most))


def rows_of(counts: Mapping[str, int]) -> Bits:
    """The shots that `tally` would turn into these counts."""
    text = np.frombuffer("".join(counts).encode(), dtype=np.uint8).reshape(len(counts), -1)
    return np.repeat(text[:, ::-1] - np.uint8(ord("0")), list(counts.values()), axis=0)
