"""What every algorithm provides: its promise, its program, and how counts become a verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from deutsch_cli.algorithms.evidence import Counts, Rate
from deutsch_cli.functions import Function, Kind

_WIDEST_REGISTER = 16


@dataclass(frozen=True)
class Query:
    """One use of the oracle of `function`, on the first qubits.

    The qubits that are its targets start in `targets`, with one of `0+-` for each output.
    """

    function: Function
    kind: Kind
    targets: str = ""

    @classmethod
    def kicking_back(cls, function: Function, kind: Kind, mask: str | None) -> "Query":
        """The query that puts (-1)^(mask.f(x)) on |x>, through targets in H|mask>.

        A register too wide to simulate, or with don't-cares that the mask leaves out, gives way to
        one target for the XOR of the chosen outputs, which kicks back the same phase.
        """
        if mask is None:
            return cls(function, kind, "-" * len(function.outputs) * (kind == "xor"))
        whole = function.qubits(kind) <= _WIDEST_REGISTER and function.complete
        if kind == "xor" and whole:
            return cls(function, kind, mask.translate(str.maketrans("01", "+-")))
        return cls.kicking_back(function.masked(mask), kind, None)

    @property
    def marked(self) -> Function:
        """The one function whose value is kicked back."""
        mask = self.targets.translate(str.maketrans("+-", "01"))
        return self.function if mask in ("", "1") else self.function.masked(mask)


@dataclass(frozen=True)
class Program:
    """Hadamard the inputs, run the body, measure.

    The body is `rounds` times the query. With a `reflection`, each query is followed by that phase
    oracle between Hadamards, and the inputs are measured as they are; without one, they are
    measured after a last layer of Hadamards. With `measures_targets`, so are the targets.

    A noisy backend adds a circuit for each of `controls`, which should measure just that bit
    string. With `echo` a control also runs the body backwards and forwards, for twice its noise.
    """

    query: Query
    controls: tuple[str, ...]
    rounds: int = 1
    reflection: Function | None = None
    measures_targets: bool = False
    echo: bool = True
    # What was taken from the table in planning, which the verdict must own up to.
    assumed: Mapping[str, int] = field(default_factory=dict)

    @property
    def measured(self) -> int:
        """How many qubits are measured, from qubit 0."""
        return len(self.query.function.inputs) + self.measures_targets * len(self.query.targets)


@dataclass(frozen=True)
class Measurements:
    """All that a verdict may rest on. `controls` is empty if there was no noise."""

    counts: Counts
    controls: Mapping[str, Counts]
    rounds: int = 1
    assumed: Mapping[str, int] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return len(next(iter(self.counts)))

    @property
    def shots(self) -> int:
        return sum(self.counts.values())


class BlackBox:
    """A function that can only be asked for one value at a time, and counts how often."""

    def __init__(self, function: Callable[[int], int]) -> None:
        self.__function = function
        self.queries = 0

    def __call__(self, x: int) -> int:
        self.queries += 1
        return self.__function(x)


@dataclass(frozen=True)
class Conclusion:
    """A verdict, with the sentence that justifies it."""

    verdict: str
    reason: str
    answer: str | None = None
    queries: int = 1
    rates: tuple[Rate, ...] = ()


@dataclass(frozen=True)
class Algorithm:
    """`broken_promise` says how the table breaks the promise, if it does. `rival` says what a
    classical algorithm needs for so many inputs."""

    title: str
    program: Callable[[Query, int | None], Program]
    broken_promise: Callable[[Function], str | None]
    read: Callable[[Measurements, BlackBox], Conclusion]
    rival: Callable[[int], str]
    kicks_back: bool = True  # whether it needs only the phase (-1)^f(x), and so takes either kind
    several_outputs: bool = False


def extremes(width: int) -> tuple[str, str]:
    """The usual controls: one that should measure all zeros, and one all ones."""
    return "0" * width, "1" * width
