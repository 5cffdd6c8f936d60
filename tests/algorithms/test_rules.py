"""The decision rules, on counts from made-up devices."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from deutsch_cli.algorithms import ALGORITHMS
from deutsch_cli.algorithms.base import Measurements
from tests.algorithms.devices import (
    SHOTS,
    Noise,
    Problem,
    balanced,
    hostile,
    linear,
    mild,
    original,
    periodic,
    search,
    survey,
)

EACH_ALGORITHM = pytest.mark.parametrize("algorithm", ALGORITHMS)
SECRET = "bernstein-vazirani"


def outcomes(problem, noise, drifted=None, shots=8192, runs=20):
    random = np.random.default_rng(0)
    return Counter(problem.outcome(noise, shots, random, drifted) for _ in range(runs))


def totals(*how, **options):
    return Counter(outcome for _, outcome in survey(*how, **options).elements())


@EACH_ALGORITHM
def test_hostile_noise_seldom_makes_a_verdict_wrong(algorithm):
    tally = totals(algorithm, hostile, SHOTS, runs=1200)
    assert tally["wrong"] <= 1
    assert tally["right"] > 150


@EACH_ALGORITHM
def test_mild_noise_and_drift_seldom_leave_it_open(algorithm):
    assert totals(algorithm, mild, SHOTS[3:], runs=150, widest=5)["right"] >= 147


@pytest.mark.parametrize("algorithm", ["deutsch-jozsa", SECRET])
def test_sixteen_clean_shots_are_enough(algorithm):
    for bits in ("0", "1", "000", "010"):
        assert outcomes(linear(bits, algorithm), Noise.even(len(bits), 0), shots=16) == {
            "right": 20
        }


@EACH_ALGORITHM
@pytest.mark.parametrize(("up", "down"), [(0.5, 0.5), (0, 1), (1, 0), (0.1, 0.9)])
def test_a_dead_device_gives_no_verdict(algorithm, up, down):
    def dead(width, random):
        return Noise.even(width, up, down), None

    assert totals(algorithm, dead, SHOTS, runs=30, widest=4) == {"inconclusive": 30}


@pytest.mark.parametrize(
    "problem", [linear("11"), linear("11", SECRET), original("balanced"), periodic("11")]
)
def test_no_verdict_unless_the_controls_differ(problem):
    faultless = problem.measure(Noise.even(2, 0), 1024, np.random.default_rng(0))
    alike = replace(faultless, controls={wanted: {"00": 1024} for wanted in faultless.controls})
    assert problem.read(faultless).verdict != "inconclusive"
    assert problem.read(alike).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("problem", "noise"),
    [
        (linear("0"), Noise.even(1, 0.2, 0.45)),
        (linear("1"), Noise.even(1, 0.45, 0.2)),
        (linear("0", SECRET), Noise.even(1, 0.2, 0.45)),
        (linear("1", SECRET), Noise.even(1, 0.45, 0.2)),
        (original("constant"), Noise.even(2, 0).with_qubit(1, 0.1, 0.6)),
    ],
)
def test_the_error_rate_holds_where_noise_is_as_bad_as_allowed(problem, noise):
    """The right class cannot be ruled out here, so only the test's own risk stands in the way."""
    assert outcomes(problem, noise, noise.times(2), shots=1024, runs=600)["wrong"] <= 2


def test_drift_beside_a_stuck_qubit_does_not_make_a_function_balanced():
    noise, drifted = (Noise.even(4, rate).with_qubit(0, 0, 1) for rate in (0.01, 0.015))
    assert outcomes(linear("0000"), noise, drifted) == {"inconclusive": 20}
    assert outcomes(linear("1000"), noise, drifted) == {"inconclusive": 20}
    assert outcomes(linear("0010"), noise, drifted) == {"right": 20}


@pytest.mark.parametrize("shots", [1024, 100_000])
def test_drift_alone_leaves_a_function_constant(shots):
    noise = Noise.even(4, 0.01)
    assert outcomes(linear("0000"), noise, noise.times(2), shots) == {"right": 20}


def test_one_qubit_can_show_a_function_balanced():
    """All zeros is about as rare in the control as in the oracle's circuit."""
    table = np.concatenate([half := np.random.default_rng(0).integers(2, size=64), 1 - half])
    noise = Noise.even(7, 0.48).with_qubit(0, 0.14, 0.14)
    assert outcomes(balanced(table), noise, shots=256) == {"right": 20}


def test_a_deep_circuit_is_judged_by_all_zeros():
    """No one qubit decides, as each errs in a third of the control's shots."""
    majority = [x.bit_count() > 2 for x in range(32)]
    noise = Noise.even(5, 0.02, gates=0.5)
    assert outcomes(balanced(np.array(majority, dtype=int)), noise, shots=1024) == {"right": 20}


def test_counts_between_the_classes_fit_neither():
    controls = {"0": {"0": 990, "1": 10}, "1": {"0": 10, "1": 990}}
    said = linear("0").read(Measurements({"0": 500, "1": 500}, controls))
    assert (said.verdict, said.reason) == ("inconclusive", "The counts fit neither class.")


@pytest.mark.parametrize("algorithm", ["deutsch-jozsa", SECRET])
@pytest.mark.parametrize("drift", [0.5, 2])
@pytest.mark.parametrize("bits", ["0" * 150, "1".zfill(150), "01" * 75], ids=["0", "1", "half"])
def test_150_inputs_where_few_shots_are_faultless(algorithm, drift, bits):
    noise = Noise.even(150, 0.012, 0.03).with_qubit(149, 0.02, 0.2)
    assert outcomes(linear(bits, algorithm), noise, noise.times(drift), 4096, 1) == {"right": 1}


def test_a_wide_function_that_flips_each_qubit_seldom_is_not_constant():
    lone = {f"{1 << qubit:060b}": 1 / 60 for qubit in range(60)}
    problem, noise = Problem("deutsch-jozsa", lone, {("balanced", None)}), Noise.even(60, 0.02, 0.2)
    assert not outcomes(problem, noise, noise.times(2), runs=3)["wrong"]


def test_qubits_that_fall_together_do_not_make_a_wide_function_constant():
    zeros, ones, random = "0" * 40, "1" * 40, np.random.default_rng(0)
    scattered = Counter("".join(random.choice(["0", "1"], 40, p=[0.8, 0.2])) for _ in range(800))
    controls = {zeros: {zeros: 100} | scattered, ones: {zeros: 150, ones: 850}}
    said = linear(zeros).read(Measurements({zeros: 200} | scattered, controls))
    assert said.verdict == "inconclusive"


def test_a_lopsided_majority_is_not_the_secret():
    noise = Noise.even(3, 0.01).with_qubit(1, 0.01, 0.35)
    assert outcomes(linear("110", SECRET), noise, noise.times(2)) == {"right": 20}


def test_an_idle_target_that_reads_1_is_not_taken_for_an_answer():
    noise = Noise.even(2, 0.01).with_qubit(0, 0.2, 0.4)
    assert not outcomes(original("balanced"), noise, noise.times(2))["wrong"]


@pytest.mark.parametrize("down", [0.38, 0.7, 1])
def test_a_lopsided_qubit_hides_no_period(down):
    noise = Noise.even(5, 0.03, gates=0.1).with_qubit(2, 0.01, down)
    tally = outcomes(periodic("11111"), noise)
    assert tally == {"inconclusive" if down == 1 else "right": 20}


def test_two_stuck_qubits_whose_errors_cancel_hide_no_period():
    noise = Noise.even(3, 0.01).with_qubit(0, 0, 1).with_qubit(1, 0, 1)
    assert outcomes(periodic("111"), noise) == {"inconclusive": 20}


def test_a_period_lost_in_noise_is_not_one_to_one():
    noise = Noise.even(7, 0.12)
    tally = outcomes(periodic("1111111"), noise, noise.times(2), runs=40)
    assert tally["inconclusive"] > 30
    assert not tally["wrong"]


@pytest.mark.parametrize("problem", [periodic("11"), search(2, {1}), search(3, {5, 6})])
def test_a_lucky_guess_is_no_answer(problem):
    """The controls are faultless, and the oracle's circuit is all noise."""
    clean, scrambled = (Noise.even(problem.width, rate) for rate in (0, 0.5))
    assert not outcomes(problem, clean, scrambled, shots=256)["right"]


def test_a_device_that_leans_to_the_marked_input_has_not_found_it():
    assert outcomes(search(3, {0}), Noise.even(3, 0.05, 0.95)) == {"inconclusive": 20}


def test_a_marked_input_lost_in_noise_is_not_none():
    noise = Noise.even(9, 0.01, gates=6)
    assert outcomes(search(9, {77}), noise, shots=1024) == {"inconclusive": 20}


@pytest.mark.parametrize("unknown", ["planned", "echoed"])
def test_none_needs_fitting_rounds_and_an_echo(unknown):
    problem = search(8, set())
    measured = problem.measure(Noise.even(8, 0.01), 1024, np.random.default_rng(0))
    assert problem.read(measured).verdict == "none"
    assert problem.read(replace(measured, **{unknown: False})).verdict == "inconclusive"
