"""The oracle inside a whole algorithm: the block between its barriers, or else all its gates with
the two layers of Hadamards undone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from deutsch_cli.formats.circuits.body import Body
from deutsch_cli.formats.circuits.roles.guess import (
    Form,
    Given,
    Guess,
    left_negated,
    others,
    probe,
    qubits,
    taken_for,
)
from deutsch_cli.formats.circuits.roles.habits import Habits, X, Z, habits_of
from deutsch_cli.functions.gates import Step, is_transpiled, layer
from deutsch_cli.functions.roles import QubitRoles

_MOST_KICKED = 3  # wires that are tried as the target in |->
_MOST_FENCES = 16  # barriers that are tried as the start of the oracle, and as its end
# What undoes the last gates on that target, which are none, H, or H and X; and what takes it from
# there back to 0, for an oracle that is sound only on |->.
_UNDOINGS = ((), ("h",), ("x", "h"))
_RESETS = (("h", "x"), ("x",), ())


def whole_guesses(body: Body, habits: Habits, given: Given) -> Iterator[Guess]:
    hidden = body.measured and is_transpiled(body.steps)
    if not (hidden or any(habit.opens for habit in habits.values())):
        return
    fenced = _Fenced(body, given)
    if (block := fenced.closed_block()) is not None:
        yield block
        if fenced.kicked:
            return
    gates = [step for step in body.steps if step.name != "barrier"]
    for inputs, kicked, doubts in _casts(body, habits, given):
        for guess in _undone(body, gates, inputs, kicked, given):
            yield replace(guess, doubts=(*guess.doubts, *doubts))
    yield from fenced.open_blocks()


class _Fenced:
    """The barriers of a circuit, and the state that its first layer leaves at one of them."""

    def __init__(self, body: Body, given: Given) -> None:
        self.body, self.given, steps = body, given, body.steps
        coupled = [i for i, step in enumerate(steps) if step.qubits[1:]] or [len(steps), -1]
        self.fences = [i for i, step in enumerate(steps) if step.name == "barrier"]
        self.last_coupling = coupled[-1]
        heads = {i: habits_of(steps[:i]) for i in self.fences[:_MOST_FENCES] if i < coupled[0]}
        spread = {i: sum(bool(h.state(X)) for h in head.values()) for i, head in heads.items()}
        self.start = max(spread, key=spread.__getitem__, default=0)
        head = heads.get(self.start, habits_of([]))
        self.kicked = {wire for wire, habit in head.items() if habit.state(X) < 0}
        plus = {wire for wire, habit in head.items() if habit.hadamard}
        rest = (habit for wire, habit in head.items() if wire not in plus | self.kicked)
        fits = len(self.kicked) < 2 and all(habit.state(Z) > 0 for habit in rest)
        fits &= given.inputs is None or {*given.inputs} == plus
        self.inputs = (given.inputs or body.descending(plus)) if fits else ()

    def closed_block(self) -> Guess | None:
        """The block after which the inputs get a Hadamard each, and nothing else."""
        for stop in self.fences[::-1][:_MOST_FENCES] if self.inputs else ():
            tail = habits_of(self.body.steps[stop:])
            closes = all(tail[wire].hadamard for wire in self.inputs)
            if closes and stop > max(self.start, self.last_coupling):
                return self._block(stop)
        return None

    def open_blocks(self) -> Iterator[Guess]:
        """A block that Hadamards follow, and then more gates, as in Grover's search."""
        doubt = "only the first block between barriers was read, and more gates follow it"
        for stop in (
            [i for i in self.fences if i > self.start][:_MOST_FENCES] if self.inputs else ()
        ):
            tail = habits_of(self.body.steps[stop:])
            if all(tail[wire].opens for wire in self.inputs):
                if block := self._block(stop):
                    yield replace(block.doubting(doubt), last_resort=True)
                return

    def _block(self, stop: int) -> Guess | None:
        steps = [step for step in self.body.steps[self.start : stop] if step.name != "barrier"]
        guess = _completed(self.body, steps, self.inputs, self.kicked, "block", self.given)
        unused = self.kicked and self.kicked.isdisjoint(others(steps))  # as by a phase oracle
        if guess and unused and self.given.targets is None and guess.finding.mismatch:
            return _completed(self.body, steps, self.inputs, set(), "block", self.given)
        return guess


def _casts(
    body: Body, habits: Habits, given: Given
) -> Iterator[tuple[tuple[int, ...], int | None, list[str]]]:
    """The likely inputs, each with the wire in |->, if any, and the doubts that go with them."""
    opened = {wire for wire in body.wires if habits[wire].opens}
    measured = body.measured.keys() & body.wires
    pools = [opened & measured, opened]
    if is_transpiled(body.steps):  # Hadamards may have cancelled, so the measured wires count too
        used = {wire for wire in body.wires if not habits[wire].idle}
        pools.insert(0 if used - measured else 1, measured)
        pools += [] if measured else [used]
    seen = set()
    for pool in filter(None, [{*given.inputs}] if given.inputs else pools):
        for kicked in _kicked_wires(body, habits, pool, given):
            quiet, doubts = _quiet_inputs(body, habits, pool, kicked)
            inputs = given.inputs or body.descending(
                (pool | quiet) - {kicked, *(given.targets or ())}
            )
            if inputs and kicked not in inputs and (inputs, kicked) not in seen:
                seen.add((inputs, kicked))
                yield inputs, kicked, [] if given.inputs else doubts


def _kicked_wires(body: Body, habits: Habits, pool: set[int], given: Given) -> list[int | None]:
    if given.targets:
        return [*given.targets[: len(given.targets) == 1], None]

    transpiled = is_transpiled(body.steps)

    def seems_kicked(wire: int) -> bool:
        habit = habits[wire]
        flipped = habit.state(Z) < 0 and (habit.coupled or wire not in body.measured)
        return habit.prepared or habit.state(X) < 0 or flipped

    wires = [w for w in reversed(body.wires) if seems_kicked(w)]
    wires.sort(key=lambda wire: (not habits[wire].prepared, wire in body.measured))
    if transpiled:  # its opening gates may have moved past others
        wires += [w for w in reversed(body.wires) if habits[w].coupled and w not in {*wires, *pool}]
    likely = [wire for wire in wires if habits[wire].prepared or wire not in pool][:_MOST_KICKED]
    if given.inputs is None and not transpiled and any(habits[wire].prepared for wire in pool):
        return [*likely]
    return [*likely, None, *(wire for wire in wires[:_MOST_KICKED] if wire not in likely)]


def _quiet_inputs(
    body: Body, habits: Habits, pool: set[int], kicked: int | None
) -> tuple[set[int], list[str]]:
    """The inputs that show no Hadamards, since these cancel where f ignores an input."""
    rank, measured = body.rank, body.measured.keys() & body.wires
    used = {wire for wire in rank if not habits[wire].idle}
    quiet = {wire for wire in rank if not (habits[wire].coupled or habits[wire].opens)} - {kicked}
    if measured - {kicked}:
        quiet &= measured
        if used - measured:
            return quiet, []
    elif not is_transpiled(body.steps):
        return set(), []
    rest = {wire for wire in used if wire == kicked or wire not in pool | quiet}
    end = min((rank[wire] for wire in rest), default=len(rank))
    inputs = {wire for wire in quiet if rank[wire] < end}
    return inputs, [
        *taken_for(
            body.descending(inputs), "an input with no Hadamards", "inputs with no Hadamards"
        ),
        *taken_for(body.descending(quiet - inputs - pool), "no input", "no inputs"),
    ]


def _undone(
    body: Body, gates: list[Step], inputs: tuple[int, ...], kicked: int | None, given: Given
) -> Iterator[Guess]:
    """Guesses with these inputs; or, if some of them turn out to change, without those."""

    def guesses(inputs: tuple[int, ...], kicked: int | None) -> Iterator[Guess]:
        for steps, targets in _unwrapped(body, gates, inputs, kicked, given):
            if guess := _completed(body, steps, inputs, targets, "undone", given):
                yield guess

    seen = probe([*layer("h", inputs), *gates, *layer("h", inputs)], inputs)
    if not (moved := seen and body.descending(seen.changed & {*inputs} - seen.negated)):
        yield from guesses(inputs, kicked)
        return
    yield from islice(guesses(inputs, kicked), 1)
    if given.inputs is None and (fewer := body.descending({*inputs} - {*moved})):
        for target in [*moved[:_MOST_KICKED], None] if kicked is None else [kicked]:
            inner = [wire for wire in moved if wire != target]
            doubts = [f"the Hadamards on {qubits(inner)} were read as part of the oracle"]
            for guess in guesses(fewer, target):
                doubted = (*guess.doubts, *doubts * bool(inner))
                yield replace(guess, doubts=doubted, last_resort=True)


def _unwrapped(
    body: Body, gates: list[Step], inputs: tuple[int, ...], kicked: int | None, given: Given
) -> Iterator[tuple[list[Step], set[int]]]:
    """The gates between layers that undo the algorithm's own, and the target, if it is known."""
    core = [*layer("h", inputs), *gates, *layer("h", inputs)]
    if kicked is None:
        yield core, set()
        if len(read_out := body.measured.keys() - {*inputs}) == 1:  # as Deutsch did in 1985
            yield [*core, *layer("h", read_out)], set()
        return
    for undoing in _UNDOINGS if given.targets != () else ():
        yield [*_on(kicked, ("h", "x")), *core, *_on(kicked, undoing)], {kicked}
    for reset in _RESETS if not given.targets else ():
        yield [*core, *_on(kicked, reset)], set()


def _completed(
    body: Body,
    steps: Sequence[Step],
    inputs: tuple[int, ...],
    targets: set[int],
    form: Form,
    given: Given,
) -> Guess | None:
    """The guess in which the wires that change are targets; `None` if an input is left out."""
    seen, habits = probe(steps, inputs), habits_of(steps)
    changed, negated = (seen.changed, seen.negated) if seen else (set(), set())
    rest = {*others(steps, inputs)}
    found = targets or changed & rest or {wire for wire in rest if habits[wire].write_only}
    chosen = body.descending(found) if given.targets is None else given.targets
    ancillas = others(steps, inputs, chosen)
    if given.inputs is None and any(habits[w].coupled and habits[w].dormant for w in ancillas):
        return None
    doubts = left_negated(restored := body.descending(negated & {*inputs}))
    plausible = not seen or (seen.classical and changed <= {*chosen, *restored})
    return Guess(steps, QubitRoles(inputs, chosen, ancillas), form, restored, (*doubts,), plausible)


def _on(qubit: int, names: Sequence[str]) -> list[Step]:
    return [Step(name, (qubit,)) for name in names]
