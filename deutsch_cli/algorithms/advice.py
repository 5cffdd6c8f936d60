"""What could turn an inconclusive run into a verdict."""

from collections.abc import Callable

from deutsch_cli.algorithms.base import Conclusion, Measurements
from deutsch_cli.algorithms.qubits import failing, named
from deutsch_cli.settings import MAX_SHOTS, Settings

# Below this many shots, their proportions are too rough to foretell what more would show.
_FEW_SHOTS = 64
# Looking further ahead would find fainter signals, and take more chance differences for one.
_FACTORS = (4, 16)


def advise(
    measured: Measurements,
    read: Callable[[Measurements], Conclusion],
    settings: Settings,
    *,
    phase_is_cheaper: bool,
) -> str:
    """More shots are advised only if more, in the same proportions, would decide."""
    helps, stuck = [], failing(measured.controls)
    if shots := _shots_needed(measured, read):
        helps.append(f"more --shots, such as {shots:,}")
    elif measured.shots < _FEW_SHOTS and not stuck.any():
        helps.append("more --shots")
    if settings.rounds is not None:
        helps.append("leaving out --rounds")
    if stuck.any():
        helps.append(f"another device, as the controls get {named(stuck)} wrong in most shots")
    elif measured.controls:
        helps += ["--kind phase, which needs fewer gates"] * phase_is_cheaper
        helps.append("another device")
    if not helps:
        return "Without noise, that points to a function that breaks the promise."
    return f"What could help: {'; '.join(helps)}."


def _shots_needed(measured: Measurements, read: Callable[[Measurements], Conclusion]) -> int | None:
    for factor in _FACTORS:
        shots = factor * measured.shots
        if shots <= MAX_SHOTS and read(measured.times(factor)).verdict != "inconclusive":
            return shots
    return None
