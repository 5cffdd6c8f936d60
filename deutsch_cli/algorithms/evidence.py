"""Exact tests on counts. Each is one-sided, and errs with a chance of at most `ERROR_RATE`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

ERROR_RATE = 0.001
CONTROLS_FAIL = "Some qubit fails in the controls."

Counts = Mapping[str, int]


@dataclass(frozen=True)
class Rate:
    """In the circuit called `name`, `hits` of `shots` gave the `event`."""

    name: str
    event: str
    hits: int
    shots: int

    @classmethod
    def of(cls, name: str, event: str, counts: Counts, test: Callable[[str], bool]) -> "Rate":
        hits = sum(count for outcome, count in counts.items() if test(outcome))
        return cls(name, event, hits, sum(counts.values()))

    def __add__(self, other: "Rate") -> "Rate":
        return Rate(self.name, self.event, self.hits + other.hits, self.shots + other.shots)

    @property
    def value(self) -> float:
        return self.hits / max(1, self.shots)

    @property
    def interval(self) -> tuple[float, float]:
        return self.bounds(ERROR_RATE)

    def bounds(self, risk: float) -> tuple[float, float]:
        """The Clopper-Pearson interval, which misses the true rate with chance `risk`."""
        from scipy.special import betaincinv

        hits, misses, tail = self.hits, self.shots - self.hits, risk / 2
        low = betaincinv(hits, misses + 1, tail) if hits else 0
        high = betaincinv(hits + 1, misses, 1 - tail) if misses else 1
        return float(low), float(high)

    def exceeds(self, other: "Rate") -> bool:
        """Is this rate higher than the other, by Fisher's exact test?"""
        from scipy.stats import hypergeom

        if not (self.shots and other.shots):
            return False
        total, hits = self.shots + other.shots, self.hits + other.hits
        return bool(hypergeom.sf(self.hits - 1, total, hits, self.shots) < ERROR_RATE)

    def above(self, chance: float, among: int = 1) -> bool:
        """Is it above `chance`, even though it was picked as the best `among` so many?"""
        return self._at_least(self.hits, chance) * among < ERROR_RATE

    def below(self, chance: float) -> bool:
        return self._at_least(self.shots - self.hits, 1 - chance) < ERROR_RATE

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "rate": self.value, "interval": list(self.interval)}

    def _at_least(self, hits: int, chance: float) -> float:
        from scipy.special import bdtrc

        return float(bdtrc(hits - 1, self.shots, chance)) if hits else 1.0


def bit_rate(counts: Counts, position: int, value: str) -> Rate:
    """How often the character at `position` of an outcome is `value`."""
    return Rate.of("", "", counts, lambda outcome: outcome[position] == value)


def control_rates(controls: Mapping[str, Counts]) -> tuple[Rate, ...]:
    """How often each control measured just what it should."""
    return tuple(
        Rate.of(
            f"all-{'ones' if '1' in wanted else 'zeros'} control", "right", counts, wanted.__eq__
        )
        for wanted, counts in controls.items()
    )


def controls_hold(controls: Mapping[str, Counts]) -> bool:
    """Does every bit of every control come out right more often than not?"""
    return all(
        bit_rate(counts, position, value).above(0.5)
        for wanted, counts in controls.items()
        for position, value in enumerate(wanted)
    )
