"""Made-up devices, and problems to run on them, whose ideal outcomes come from the formulas."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import cycle, islice
from math import asin, sin, sqrt

import numpy as np

from deutsch_cli.algorithms import algorithm_named
from deutsch_cli.algorithms.base import BlackBox, Measurements
from deutsch_cli.algorithms.grover import best_rounds
from tests.reference import deutsch_jozsa_chances

SHOTS = (16, 64, 256, 1024, 8192, 100_000)


@dataclass(frozen=True)
class Noise:
    """Gate faults scramble a shot at the rate `gates`. Then character i of the outcome turns from
    0 to 1 with chance `up[i]`, and from 1 to 0 with chance `down[i]`."""

    up: np.ndarray
    down: np.ndarray
    gates: float = 0.0

    @classmethod
    def even(cls, width, up, down=None, gates=0.0):
        return cls(np.full(width, float(up)), np.full(width, up if down is None else down), gates)

    def with_qubit(self, place, up, down):
        here = np.arange(self.up.size) == place
        return replace(self, up=np.where(here, up, self.up), down=np.where(here, down, self.down))

    def times(self, factor):
        up, down = (np.minimum(1, rates * factor) for rates in (self.up, self.down))
        return Noise(up, down, self.gates * np.max(factor))

    def counts(self, ideal, shots, random):
        """`ideal` gives the chance of each outcome that has any."""
        width, clean = self.up.size, np.exp(-self.gates)
        if width > 10:
            bits = np.array([[*map(int, outcome)] for outcome in ideal], dtype=np.uint8)
            bits = bits[random.choice(len(bits), shots, p=[*ideal.values()])]
            scrambled = random.random((shots, 1)) > clean
            bits = np.where(scrambled, random.integers(2, size=bits.shape, dtype=np.uint8), bits)
            bits ^= random.random(bits.shape) < np.where(bits, self.down, self.up)
            return Counter((shot + ord("0")).tobytes().decode() for shot in bits)
        chances = np.full(1 << width, (1 - clean) / (1 << width))
        chances[[int(outcome, 2) for outcome in ideal]] += clean * np.array([*ideal.values()])
        for place, (up, down) in enumerate(zip(self.up, self.down, strict=True)):
            chances = np.array([[1 - up, down], [up, 1 - down]]) @ chances.reshape(
                1 << place, 2, -1
            )
        drawn = random.multinomial(shots, chances.ravel() / chances.sum())
        return {f"{z:0{width}b}": int(count) for z, count in enumerate(drawn) if count}


@dataclass(frozen=True)
class Problem:
    """`right` has every (verdict, answer) that is true of the function with these `values`."""

    algorithm: str
    ideal: dict
    right: set
    values: tuple = ()
    rounds: int = 1

    @property
    def width(self):
        return len(next(iter(self.ideal)))

    def measure(self, noise, shots, random, drifted=None):
        """The controls have twice the gates. The oracle's circuit meets the `drifted` noise."""
        wanted = "0" * self.width, "1" * self.width
        wanted = ("00", "10", "11") if self.algorithm == "deutsch-1985" else wanted
        echo = replace(noise, gates=2 * noise.gates)
        controls = {bits: echo.counts({bits: 1}, shots, random) for bits in wanted}
        return Measurements(
            (drifted or noise).counts(self.ideal, shots, random), controls, self.rounds
        )

    def read(self, measured):
        return algorithm_named(self.algorithm).read(measured, BlackBox(self.values.__getitem__))

    def outcome(self, *how):
        said = self.read(self.measure(*how))
        if said.verdict == "inconclusive":
            return said.verdict
        return "right" if (said.verdict, said.answer) in self.right else "wrong"


def spread(chances):
    width = len(chances).bit_length() - 1
    return {f"{z:0{width}b}": chance for z, chance in enumerate(chances) if chance > 1e-12}


def linear(bits, algorithm="deutsch-jozsa"):
    verdict = "balanced" if "1" in bits else "constant"
    right = ("found", bits) if algorithm == "bernstein-vazirani" else (verdict, None)
    return Problem(algorithm, {bits: 1}, {right})


def balanced(table):
    return Problem("deutsch-jozsa", spread(deutsch_jozsa_chances(table)), {("balanced", None)})


def original(verdict):
    telling = "11" if verdict == "balanced" else "10"
    return Problem("deutsch-1985", {"00": 0.5, telling: 0.5}, {(verdict, None)})


def periodic(bits):
    period, inputs = int(bits, 2), range(1 << len(bits))
    possible = np.array([(z & period).bit_count() % 2 == 0 for z in inputs])
    values = tuple(min(x, x ^ period) for x in inputs)
    return Problem("simon", spread(possible / possible.sum()), {("found", bits)}, values)


def search(width, marked):
    size, count = 1 << width, len(marked)
    rounds = best_rounds(max(1, count), size)
    success = sin((2 * rounds + 1) * asin(sqrt(count / size))) ** 2
    chances = [
        success / count if x in marked else (1 - success) / (size - count) for x in range(size)
    ]
    right = {("found", f"{x:0{width}b}") for x in marked} or {("none", None)}
    return Problem(
        "grover", spread(chances), right, tuple(x in marked for x in range(size)), rounds
    )


def random_problem(algorithm, random, widest=7):
    """A third are the cases with nothing to show: constant, one-to-one, or with no marked input."""
    width, kind = int(random.integers(1, widest + 1)), random.integers(3)
    bits = f"{random.integers(1, 1 << width) if kind else 0:0{width}b}"
    if algorithm == "deutsch-1985":
        return original(random.choice(["constant", "balanced"]))
    if algorithm == "simon":
        return periodic(bits)
    if algorithm == "grover":
        return search(width, set(random.integers(1 << width, size=kind**2).tolist()))
    if algorithm == "deutsch-jozsa" and kind == 2:
        return balanced(random.permutation(1 << width) & 1)
    return linear(bits, algorithm)


def hostile(width, random):
    """Noise for the controls, and for the oracle's circuit, with any mixture of faults."""
    level = random.choice([0.002, 0.02, 0.1, 0.3])
    noise = Noise(*level * random.random((2, width)), random.choice([0, 0.05, 0.4, 1.5]))
    lopsided = random.uniform(0.2, 0.7)
    faults = [(0, 1), (1, 0), (0.5, 0.5), (0.01, 0.38), (0.01, lopsided), (lopsided, 0.01)]
    dead = random.random() < 0.15
    for place in range(width) if dead else random.integers(width, size=random.integers(3)):
        noise = noise.with_qubit(place, *faults[random.integers(3 if dead else len(faults))])
    drifts = [0.5, 1, 2, 2, random.choice([0.5, 2], size=width)]
    return noise, noise.times(drifts[random.integers(len(drifts))])


def mild(width, random):
    noise = Noise(*random.uniform(0, [[0.02], [0.04]], (2, width)), random.uniform(0, 0.1))
    return noise, noise.times(random.choice([0.5, 1, 2]))


def survey(algorithm, device, all_shots, runs, widest=7, seed=1):
    """How often random problems have each (shots, outcome), each on a new `device`."""
    random, tally = np.random.default_rng(seed), Counter()
    for shots in islice(cycle(all_shots), runs):
        problem = random_problem(algorithm, random, widest)
        noise, drifted = device(problem.width, random)
        tally[shots, problem.outcome(noise, shots, random, drifted)] += 1
    return tally
