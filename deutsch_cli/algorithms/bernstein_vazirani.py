"""For f(x) = s.x or its complement, the circuit of Deutsch-Jozsa measures s."""

import numpy as np

from deutsch_cli.algorithms import deutsch_jozsa
from deutsch_cli.algorithms.base import Algorithm, BlackBox, Conclusion, Measurements
from deutsch_cli.algorithms.evidence import (
    CONTROLS_FAIL,
    Rate,
    bit_rate,
    control_rates,
    controls_hold,
)
from deutsch_cli.functions import Function, walsh_spectrum
from deutsch_cli.text import counted


def broken_promise(function: Function) -> str | None:
    size, bits = function.size, function.tabulated("Bernstein-Vazirani").bits
    distance = (size - int(np.abs(walsh_spectrum(bits)).max())) // 2
    if not distance:
        return None
    return (
        f"not linear: the nearest s.x or its complement differs at {distance:,} of {size:,} inputs"
    )


def read(measured: Measurements, black_box: BlackBox) -> Conclusion:
    """Take each bit by majority. Under noise, each majority must be beyond chance."""
    counts, width = measured.counts, measured.width
    secret = "".join(str(int(bit_rate(counts, i, "1").value > 0.5)) for i in range(width))
    if not measured.controls:
        if len(counts) > 1:
            return Conclusion("inconclusive", "The shots disagree.")
        return Conclusion("found", f"Every shot measured {secret}.", secret)
    rates = (Rate.of("oracle", secret, counts, secret.__eq__), *control_rates(measured.controls))
    if not controls_hold(measured.controls):
        return Conclusion("inconclusive", CONTROLS_FAIL, rates=rates)
    if not all(
        bit_rate(counts, i, bit).above(0.5, among=2 * width) for i, bit in enumerate(secret)
    ):
        return Conclusion("inconclusive", "Some bit has no clear majority.", rates=rates)
    return Conclusion("found", "Each bit has a clear majority.", secret, rates=rates)


def rival(inputs: int) -> str:
    return f"a classical algorithm needs {counted(inputs + 1, 'query', 'queries')}"


ALGORITHM = Algorithm("Bernstein-Vazirani", deutsch_jozsa.program, broken_promise, read, rival)
