"""Wide functions: their oracles against circuits built by hand, and the cost of a verdict."""

from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from tests.benchmarks.networks import as_blif, written
from tests.benchmarks.processes import DEUTSCH, IMPORT_AER, usage

ANCILLAS = 32
MOST_IMPORTS, MOST_BYTES = 30, 2 << 30
WITH_ANY_VERDICT = ["sh", "-c", '"$@" || [ $? = 3 ]', "sh"]  # the AND breaks the promise

# The CXs of a phase oracle of n inputs, from majorities in place, Toffolis of three CXs and full
# adders of eight; then a width to write plainly, and one to write awkwardly.
BY_HAND = {
    "parity": (lambda n: 0, 100, 150),
    "inner": (lambda n: n // 2, 101, 71),
    "cubic": (lambda n: 6 * (n // 3), 91, 121),
    "compare": (lambda n: 10 * (n // 2) - 11, 65, 97),
    "sum": (lambda n: 10 * (n // 2) - 21, 64, 90),
    "equal": (lambda n: 8 * (n // 2) - 12, 65, 101),
    "majority": (lambda n: 16 * n - 22 * n.bit_length() - 1, 31, 39),
    "and": (lambda n: 6 * n - 12, 64, 100),
}
KIN = {
    "multiplexer": 37,
    "threshold": 50,
    "constant": 64,
    "products": 90,
    "priority": 64,
    "modulo": 60,
}


def measure():
    missed = []
    # The processes come first, while this one is small.
    unit = median(usage(IMPORT_AER).seconds for _ in range(5))
    print(f"{'A verdict on aer':24}{'imports':>9}{'MB':>7}")
    with TemporaryDirectory() as folder:
        for name, function, _ in [*cases(awkward=False), *cases(awkward=True)]:
            (path := Path(folder) / "f.blif").write_text(as_blif(function))
            seconds, peak = usage([*WITH_ANY_VERDICT, DEUTSCH, "run", path])
            print(f"{name:24}{seconds / unit:9.1f}{peak >> 20:7}", flush=True)
            missed += [f"{name}: verdict"] * (seconds > MOST_IMPORTS * unit or peak > MOST_BYTES)
    for awkward, limit in ((False, 1.2), (True, 1.5)):
        print(f"\n{'Phase oracle':24}{'CXs':>9}{'ancillas':>9}{'by hand':>9}")
        score = geometric_mean(
            (gates(name, function, by_hand) + 1) / (by_hand + 1)
            for name, function, by_hand in cases(awkward)
        )
        print(f"Score {score:.3f}, and at most {limit}")
        missed += [f"the score of wide oracles within {limit}"] * (score > limit)
    print()
    for family, width in KIN.items():
        gates(f"{family} {width}, awkward", written(family, width, seed=width), "")
    return missed


def cases(awkward):
    for family, (by_hand, *widths) in BY_HAND.items():
        width = widths[awkward]
        name = f"{family} {width}" + ", awkward" * awkward
        yield name, written(family, width, seed=width if awkward else None), by_hand(width)


def gates(name, function, by_hand):
    from deutsch_cli.synthesis.compiler import compile_oracle
    from deutsch_cli.synthesis.oracle import two_qubit_gates

    oracle = compile_oracle(function, "phase", ANCILLAS)
    count = two_qubit_gates(oracle.circuit)
    print(f"{name:24}{count:9}{oracle.ancillas:9}{by_hand:9}", flush=True)
    return count
