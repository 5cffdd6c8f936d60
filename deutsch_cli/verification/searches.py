"""What came of looking for a state at which a circuit fails."""

from typing import NamedTuple


class Search(NamedTuple):
    """A state is a setting of the inputs and the targets. Unless one is `failing`, all are right;
    or, if they were `sampled`, so many are."""

    failing: int | None
    sampled: int | None = None
