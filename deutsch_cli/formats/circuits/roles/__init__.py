"""Which qubits of a circuit are its inputs, targets and ancillas.

habits    how each wire is used, seen from its own gates alone
guess     one reading of a circuit, and the simulation that bears it out or not
bare      guesses for an oracle on its own
whole     guesses for an oracle inside a whole algorithm
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from deutsch_cli.formats.circuits.body import Body
from deutsch_cli.formats.circuits.roles.bare import bare_guesses
from deutsch_cli.formats.circuits.roles.guess import Given, Guess, qubits
from deutsch_cli.formats.circuits.roles.habits import habits_of
from deutsch_cli.formats.circuits.roles.whole import whole_guesses

_MOST_FAILURES = 12  # guesses of one kind; more would rarely find an oracle, and delay a refusal


@dataclass(frozen=True)
class Inference:
    """The guesses that are oracles, the likeliest first; or, if none is, those that were tried."""

    guesses: list[Guess]
    sound: bool


def infer(body: Body, given: Given) -> Inference:
    """Follow the options, or else the file's legend if it holds, or else the gates alone."""
    if body.legend and given == Given():
        recorded = _infer(body, Given(body.legend.roles.inputs, body.legend.roles.targets))
        if recorded.sound:
            return recorded
        inferred = _infer(body, given)
        doubt = "its comments give roles under which it is no oracle, so they were set aside"
        stale = [guess.doubting(doubt) for guess in inferred.guesses]
        return replace(inferred, guesses=stale) if inferred.sound else recorded
    return _infer(body, given)


def _infer(body: Body, given: Given) -> Inference:
    habits = habits_of(body.steps)
    whole, failed_whole = _sound(whole_guesses(body, habits, given), most=2)
    if len(whole) == 2:
        first, second = (qubits(guess.roles.inputs) for guess in whole)
        doubt = f"the inputs may be {first}, or else {second}"
        whole = [guess.doubting(doubt) for guess in whole]
    opened = bool(habits) and all(habit.opens or habit.idle for habit in habits.values())
    if whole and body.measured and (opened or whole[0].form != "undone"):
        return Inference(whole, sound=True)
    bare, failed_bare = _sound(bare_guesses(body, habits, given), most=1)
    if bare and body.measured:
        doubt = "it measures, but was read as an oracle alone, without its measurements"
        bare = [guess.doubting(doubt) for guess in bare]
    if whole and bare and (opened or body.measured):
        doubt = "it can be read as a whole algorithm or as an oracle alone"
        return Inference([guess.doubting(doubt) for guess in whole + bare], sound=True)
    if bare or whole:
        return Inference(bare or whole, sound=True)
    seems_whole = body.measured or opened
    failed = failed_whole + failed_bare if seems_whole else failed_bare + failed_whole
    return Inference(failed, sound=False)


def _sound(guesses: Iterable[Guess], most: int) -> tuple[list[Guess], list[Guess]]:
    """The first few oracles that differ in their inputs, and the guesses that failed."""
    sound: dict[tuple[int, ...], Guess] = {}
    failed: list[Guess] = []
    unchecked: list[Guess] = []
    for guess in guesses:
        if guess.roles.inputs in sound or (sound and guess.last_resort):
            continue
        if not guess.plausible or guess.finding.mismatch:
            failed.append(guess)
        elif guess.finding.obstacle:
            unchecked.append(guess)
        else:
            sound[guess.roles.inputs] = guess
        if len(sound) == most or len(failed) == _MOST_FAILURES or unchecked:
            break
        if sound and guess.form == "block":
            break
    return [*sound.values()] or unchecked, failed
