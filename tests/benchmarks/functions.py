"""The functions that the compiler is measured on, from their formulas. x0 is qubit 0."""

import numpy as np


def tabulate(inputs, formula):
    return np.array([bool(formula(x)) for x in range(1 << inputs)], dtype=np.uint8)


def bit(x, i):
    return x >> i & 1


def majority(inputs):
    return tabulate(inputs, lambda x: 2 * x.bit_count() > inputs)


def random_balanced(inputs, seed):
    order = np.random.default_rng(seed).permutation(2**inputs)
    return (order < 2 ** (inputs - 1)).astype(np.uint8)


def all_of(x, mask):
    return x & mask == mask


def disguised(table, seed):
    """The same function with its inputs shuffled, and some of them negated."""
    random, inputs = np.random.default_rng(seed), table.size.bit_length() - 1
    shuffled = table.reshape((2,) * inputs).transpose(random.permutation(inputs)).ravel()
    return shuffled[np.arange(table.size) ^ random.integers(table.size)]


# name: (table, fewest two-qubit gates among the peers: phase, XOR, phase routed on fake_kingston).
# The peers are Qiskit 2.6.3, pytket 2.18.5 and Qrisp 0.9.10, each after Qiskit's level 3.
STANDARD = {
    "parity8": (tabulate(8, lambda x: x.bit_count() & 1), 0, 8, 0),
    "xor_and": (tabulate(3, lambda x: bit(x, 0) ^ all_of(x, 6)), 1, 7, 1),
    "inner6": (
        tabulate(7, lambda x: all_of(x, 3) ^ all_of(x, 12) ^ all_of(x, 48) ^ bit(x, 6)),
        19,
        19,
        36,
    ),
    "maj3": (majority(3), 3, 9, 3),
    "maj5": (majority(5), 26, 54, 35),
    "maj7": (majority(7), 119, 233, 211),
    "maj9": (majority(9), 444, 1006, 949),
    "weight7": (tabulate(7, lambda x: bit(x.bit_count(), 1)), 119, 126, 211),
    "mux2": (tabulate(3, lambda x: bit(x, 1 + (x & 1))), 2, 9, 2),
    "mux4": (tabulate(6, lambda x: bit(x, 2 + (x & 3))), 16, 36, 32),
    "sum4": (tabulate(8, lambda x: bit((x & 15) + (x >> 4), 3)), 32, 63, 83),
    "greater4": (tabulate(8, lambda x: x >> 4 > x & 15), 55, 116, 136),
    "cubic9": (
        tabulate(9, lambda x: all_of(x, 7) ^ all_of(x, 56) ^ all_of(x, 192) ^ bit(x, 8)),
        35,
        35,
        67,
    ),
    "and6": (tabulate(6, lambda x: x == 63), 24, 30, 40),
    "and10": (tabulate(10, lambda x: x == 1023), 48, 54, 108),
    "random4": (random_balanced(4, 2), 10, 24, 15),
    "random6": (random_balanced(6, 1), 58, 116, 92),
    "random8": (random_balanced(8, 1), 248, 488, 437),
}


def weighted(x, weights):
    return sum(weight * bit(x, i) for i, weight in enumerate(weights))


def parities(x, *masks):
    return [(x & mask).bit_count() & 1 for mask in masks]


# Never used to tune the compiler. `peers.py` gave the counts.
UNSEEN = {
    "atleast3of8": (tabulate(8, lambda x: x.bit_count() >= 3), 254, 510, 437),
    "exactly2of7": (tabulate(7, lambda x: x.bit_count() == 2), 126, 254, 214),
    "weight8bit2": (tabulate(8, lambda x: bit(x.bit_count(), 2)), 254, 510, 437),
    "weighted7": (tabulate(7, lambda x: weighted(x, (1, 1, 2, 2, 3, 4, 4)) >= 9), 119, 233, 211),
    "atmost5": (tabulate(10, lambda x: x >> 5 <= x & 31), 122, 221, 342),
    "equal4": (tabulate(8, lambda x: x >> 4 == x & 15), 23, 47, 47),
    "below173": (tabulate(8, lambda x: x < 173), 254, 510, 437),
    "carry4": (tabulate(9, lambda x: (x & 15) + (x >> 4 & 15) + (x >> 8) > 15), 68, 141, 201),
    "minus4bit3": (tabulate(8, lambda x: bit((x >> 4) - (x & 15), 3)), 39, 63, 84),
    "times3bit3": (tabulate(6, lambda x: bit((x >> 3) * (x & 7), 3)), 60, 118, 89),
    "square6bit6": (tabulate(6, lambda x: bit(x * x, 6)), 54, 84, 91),
    "prime6": (tabulate(6, lambda x: x > 1 and all(x % d for d in range(2, x))), 55, 100, 89),
    "majparities9": (
        tabulate(9, lambda x: sum(parities(x, 0b10110, 0b101100001, 0b11011000)) > 1),
        15,
        25,
        43,
    ),
    "andparities8": (
        tabulate(8, lambda x: all(parities(x, 0b11, 0b1110, 0b111000, 0b11100001))),
        29,
        51,
        75,
    ),
    "andor8": (tabulate(8, lambda x: any(all_of(x, 3 << 2 * i) for i in range(4))), 219, 286, 437),
    "marked3of8": (tabulate(8, lambda x: x in (19, 142, 229)), 102, 120, 240),
    "marked2of10": (tabulate(10, lambda x: x in (77, 818)), 93, 105, 200),
    "hiddenbit6": (tabulate(6, lambda x: x and bit(x, x.bit_count() - 1)), 60, 116, 86),
}
