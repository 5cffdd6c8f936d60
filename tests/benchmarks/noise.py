"""Verdicts under noise, over functions, devices and shots. None may be wrong."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from multiprocessing import get_context

import numpy as np

from deutsch_cli.backends import open_simulator
from deutsch_cli.functions import from_bits
from deutsch_cli.pipeline.experiment import conclude, prepare
from deutsch_cli.settings import Settings
from tests.benchmarks.functions import majority, random_balanced, tabulate

DEVICES = ("fake_kingston", "fake_torino", "fake_sherbrooke", "fake_guadalupe", "fake_melbourne")
SHOTS = (1, 4, 16, 64, 256, 1024, 8192)
FUNCTIONS = [
    *(np.full(1 << inputs, inputs % 2) for inputs in (1, 2, 4, 7)),
    *(tabulate(inputs, lambda x: x & 1) for inputs in (1, 2, 5)),
    tabulate(4, lambda x: x.bit_count() & 1),
    majority(3),
    majority(5),
    *(random_balanced(inputs, seed=5) for inputs in (3, 4, 5, 6)),
]


def measure():
    cases = [*product(DEVICES, ("xor", "phase"), range(len(FUNCTIONS)))]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        tally = sum(pool.map(sweep, enumerate(cases), chunksize=4), Counter())
    outcomes = ("right", "inconclusive", "wrong")
    print(f"{len(FUNCTIONS)} functions, both kinds, on {', '.join(DEVICES)}\n")
    print(f"{'shots':>6}" + "".join(f"{outcome:>14}" for outcome in outcomes))
    for shots in SHOTS:
        print(f"{shots:6}" + "".join(f"{tally[shots, outcome]:14}" for outcome in outcomes))
    return [f"a wrong verdict with {shots} shots" for shots in SHOTS if tally[shots, "wrong"]]


def sweep(case):
    seed, (device, kind, number) = case
    function, settings = from_bits(FUNCTIONS[number]), Settings(kind=kind, backend=device)
    simulator, tally = open_simulator(device), Counter()
    trial = prepare(function, settings, simulator)
    for shots in SHOTS:
        (counts,) = simulator.run([trial.load], shots, seed * 10_000 + shots)
        verdict = conclude(trial.record, replace(settings, shots=shots), counts).verdict
        tally[shots, {function.truth: "right", "inconclusive": verdict}.get(verdict, "wrong")] += 1
    return tally
