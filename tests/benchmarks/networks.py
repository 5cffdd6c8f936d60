"""Families of wide functions, written as networks in plain or in awkward ways."""

from functools import reduce
from random import Random

from deutsch_cli.functions import default_inputs, default_outputs
from deutsch_cli.functions.network import NetworkFunction
from deutsch_cli.functions.xag import FALSE, TRUE, Builder


class Writer(Builder):
    """Given a seed, it shuffles and negates the inputs, and spells gates the long way."""

    def __init__(self, width, seed=None):
        super().__init__(width)
        self.awkward, self.random = seed is not None, Random(seed or 0)
        self.x = [self.input(qubit) for qubit in range(width)]
        if self.awkward:
            self.x = [signal ^ self.random.getrandbits(1) for signal in self.shuffled(self.x)]

    def shuffled(self, items):
        return self.random.sample(items, len(items)) if self.awkward else items

    def differ(self, a, b):
        if not self.awkward:
            return self.xor(a, b)
        if self.random.getrandbits(1):
            return self.or_(self.and_(a, b ^ 1), self.and_(a ^ 1, b))
        both = self.and_(a, b) ^ 1  # as four NANDs
        return self.or_(self.and_(a, both), self.and_(b, both))

    def odd(self, signals):
        return reduce(self.differ, self.shuffled([*signals]), FALSE)

    def carry(self, a, b, c):
        if not self.awkward:
            return self.or_(self.and_(a, b), self.and_(c, self.xor(a, b)))
        return self.any(self.shuffled([self.and_(a, b), self.and_(a, c), self.and_(b, c)]))

    def choose(self, select, low, high):
        return self.or_(self.and_(select ^ 1, low), self.and_(select, high))

    def add(self, xs, ys, carry=FALSE):
        """The bits of the sum, the lowest first."""
        bits = []
        for x, y in zip(xs, ys, strict=True):
            bits.append(self.odd([x, y, carry]))
            carry = self.carry(x, y, carry)
        return [*bits, carry]

    def count(self, signals):
        if len(signals) == 1:
            return signals
        low, high = self.count(signals[::2]), self.count(signals[1::2])
        return self.add(low, high + [FALSE] * (len(low) - len(high)))

    def at_least(self, bits, number):
        return self.add(bits, [~number >> i & 1 for i in range(len(bits))], TRUE)[-1]

    def words(self):
        half = self.width // 2
        return self.x[:half], self.x[half : 2 * half]

    def groups(self, size):
        return [self.x[i : i + size] for i in range(0, self.width - size + 1, size)]

    def function(self, *signals):
        names = default_inputs(self.width), default_outputs(len(signals))
        return NetworkFunction(*names, network=self.network(), signals=signals)


def compare(w):
    xs, ys = w.words()
    return w.differ(w.add(xs, [y ^ 1 for y in ys], TRUE)[-1], w.x[-1])


def multiplexer(w):
    selects = (w.width - 1).bit_length() - 1
    data = w.x[selects:][: 1 << selects]
    for select in w.x[:selects]:
        data = [w.choose(select, *pair) for pair in zip(data[::2], data[1::2], strict=True)]
    return data[0]


def priority(w):
    """The lowest bit of the position of the last input that is 1."""
    return reduce(lambda rest, i: w.choose(w.x[i], rest, i & 1), range(w.width), FALSE)


def modulo(w, weights, modulus):
    states = [TRUE] + [FALSE] * (modulus - 1)
    for x, weight in zip(w.x, weights, strict=True):
        states = [w.choose(x, states[r], states[(r - weight) % modulus]) for r in range(modulus)]
    return states[0]


def product_bit(w):
    """The middle bit of a product, which has no small diagram."""
    xs, ys = w.words()
    total = [FALSE] * len(xs)
    for shift, y in enumerate(ys):
        total[shift:] = w.add(total[shift:], [w.and_(x, y) for x in xs[: len(xs) - shift]])[:-1]
    return total[-1]


FAMILIES = {
    "parity": lambda w: w.odd(x for i, x in enumerate(w.x) if i % 4),
    "inner": lambda w: w.odd([*map(w.and_, *w.words()), w.x[-1]]),
    "cubic": lambda w: w.odd([*map(w.all, w.groups(3)), w.x[-1]]),
    "compare": compare,
    "sum": lambda w: w.add(*w.words())[-2],
    "equal": lambda w: w.differ(w.any(map(w.differ, *w.words())) ^ 1, w.x[-1]),
    "majority": lambda w: w.at_least(w.count(w.x), w.width // 2 + 1),
    "and": lambda w: w.all(w.x),
    "multiplexer": multiplexer,
    "threshold": lambda w: w.at_least(w.count(w.x), 3),
    "constant": lambda w: w.at_least(w.x, Random(w.width).getrandbits(w.width) | 1),
    "products": lambda w: w.any(w.shuffled([*map(w.all, w.groups(3))])),
    "priority": priority,
    "modulo": lambda w: modulo(w, [1] * w.width, 3),
    "divisible": lambda w: modulo(w, [1 << i for i in range(w.width)], 5),
    "distance": lambda w: w.at_least(w.count([*map(w.differ, *w.words())]), w.width // 4),
    "neighbours": lambda w: w.any(w.shuffled([*map(w.and_, w.x, w.x[1:])])),
    "product": product_bit,
}


def written(family, width, seed=None):
    writer = Writer(width, seed)
    return writer.function(FAMILIES[family](writer))


def random_network(width, gates, seed, outputs=1):
    """Gates on recent signals, half of them unused so far, so that parts are often disjoint."""
    writer = Writer(width, seed)
    random, signals, unused = writer.random, [*writer.x], [*writer.x]

    def operand():
        fresh = unused and random.random() < 0.7
        chosen = unused.pop(random.randrange(len(unused))) if fresh else random.choice(signals)
        return chosen ^ random.getrandbits(1)

    while len(writer) < gates and len(signals) < 4 * gates:
        gate, count = random.choice([(writer.and_, 2), (writer.xor, 2), (writer.carry, 3)])
        signals.append(gate(*(operand() for _ in range(count))))
        unused.append(signals[-1])
    return writer.function(*signals[len(signals) - outputs : -1], writer.parity(unused))


def as_blif(function):
    """The text of a file with the same gates."""
    names = ["zero", *reversed(function.inputs)]
    lines = [f".inputs {' '.join(function.inputs)}", f".outputs {' '.join(function.outputs)}"]
    lines.append(".names zero")
    for operator, left, right in function.network.gates:
        names.append(f"n{len(names)}")
        lines.append(f".names {names[left >> 1]} {names[right >> 1]} {names[-1]}")
        rows = [(1, 1)] if operator == "&" else [(0, 1), (1, 0)]
        lines += [f"{a ^ left & 1}{b ^ right & 1} 1" for a, b in rows]
    for name, signal in zip(function.outputs, function.signals, strict=True):
        lines += [f".names {names[signal >> 1]} {name}", f"{~signal & 1} 1"]
    return "\n".join([".model f", *lines, ".end", ""])
