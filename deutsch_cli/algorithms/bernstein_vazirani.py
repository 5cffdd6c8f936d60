"""For f(x) = s.x or its complement, the circuit of Deutsch-Jozsa measures s."""

from deutsch_cli.algorithms import deutsch_jozsa
from deutsch_cli.algorithms.base import Algorithm, BlackBox, Conclusion, Measurements, Promise
from deutsch_cli.algorithms.evidence import (
    CONTROLS_FAIL,
    Rate,
    bit_rate,
    control_rates,
    controls_hold,
)
from deutsch_cli.algorithms.ideals import Ideal, fourier_sampling
from deutsch_cli.algorithms.scores import Score
from deutsch_cli.algorithms.wording import among_inputs, queries
from deutsch_cli.functions import BooleanFunction, Function, walsh_spectrum
from deutsch_cli.functions.counting import affine_fit
from deutsch_cli.text import bit_string


def promise(function: Function) -> Promise:
    if (explicit := function.explicit()) is None:
        return Promise(checked=False)
    if isinstance(explicit, BooleanFunction):
        agreement = abs(walsh_spectrum(explicit.bits))
        secret, rival = int(agreement.argmax()), "the nearest s.x or its complement"
        distance: int | None = (function.size - int(agreement[secret])) // 2
    else:
        secret, _, distance = affine_fit(explicit.network, explicit.signals[0])
        rival = "the s.x or its complement that fits wherever at most one input is 1"
    if distance is None:
        return Promise(checked=False)
    if distance:
        return Promise(f"not linear: {rival} differs at {among_inputs(distance, function.size)}")
    return Promise(solution=bit_string(secret, len(function.inputs)))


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


def ideal(function: Function, promise: Promise, rounds: int) -> Ideal | None:
    return Ideal.among(promise.solution) if promise.solution else fourier_sampling(function)


def score(measured: Measurements, solution: str) -> Score:
    """The chance of the whole secret. One classical query learns one bit, and guesses the rest."""
    rate = Rate("secret", "right", measured.counts.get(solution, 0), measured.shots)
    return Score((rate,), classical=2.0 ** (1 - measured.width))


def rival(inputs: int) -> str:
    return f"a classical algorithm needs {queries(inputs + 1)}"


ALGORITHM = Algorithm(
    "Bernstein-Vazirani", deutsch_jozsa.program, promise, read, ideal, rival, score
)
