"""Boolean expressions, parsed by the shunting-yard method and never evaluated as Python."""

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from deutsch_cli.errors import InputError
from deutsch_cli.formats.source import MAX_DEPTH, Source, quoted, without_label
from deutsch_cli.functions import Bits, BooleanFunction
from deutsch_cli.text import listed

_NAME = r"[^\W\d]\w*+(?:\[\d{1,9}\])?"
_TOKEN = re.compile(rf"#.*|{_NAME}|\d\w*|&&|\|\||\S")
_SPELLINGS = {
    "~": "~ ! not ¬",
    "&": "& && and ∧",
    "^": "^ xor ⊕",
    "|": "| || or ∨",
    "0": "0 false",
    "1": "1 true",
}
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}
_BINDING = {"~": 4, "&": 3, "^": 2, "|": 1, "(": 0}
_BINARY = {"&": operator.and_, "^": operator.xor, "|": operator.or_}
_ONE_LINE = re.compile(r"\s*+(?:#.*+\s*+)*+([^,;\n]++)\s*+")


def is_expression(text: str) -> bool:
    """Is this one line with an operator or a bracket in it?"""
    found = _ONE_LINE.fullmatch(text)
    return bool(found and re.search(r"[~!¬&∧^⊕|∨(]|\b(?:not|and|xor|or)\b", found[1], re.I))


def read_expression(source: Source) -> BooleanFunction:
    table, inputs = tabulate(source, [("", without_label(source.text))])
    return source.function(table, inputs)


def from_formulas(
    source: Source,
    texts: Sequence[tuple[str, str]],
    inputs: Sequence[str] = (),
    outputs: Sequence[str] = (),
) -> BooleanFunction:
    """The function with one output for each (place, formula)."""
    return source.function(*tabulate(source, texts, inputs), outputs)


def tabulate(
    source: Source, texts: Sequence[tuple[str, str]], inputs: Sequence[str] = ()
) -> tuple[Bits, Sequence[str]]:
    """The table of each (place, expression), and the inputs: as given, or in the usual order."""
    programs = [list(_Parser(source, place, text).postfix()) for place, text in texts]
    used = {word for program in programs for word in program if word not in _SPELLINGS}
    if inputs and (unknown := sorted(used.difference(inputs))):
        raise source.error(
            texts[0][0],
            f"{quoted(unknown[0])} is not among the inputs ({listed(inputs, len(inputs))}). "
            'Correct the name, or add it to "inputs".',
        )
    inputs = inputs or sorted(used, key=_usual_order)
    source.check_size(texts[0][0], len(inputs), len(texts))
    return np.array([_evaluate(program, inputs) for program in programs]), inputs


@dataclass
class _Parser:
    source: Source
    place: str
    text: str

    def postfix(self) -> Iterator[str]:
        """Names, constants and operators, each operator after its operands."""
        waiting: list[str] = []
        opened: list[int] = []
        wants_operand = True
        for found in _TOKEN.finditer(self.text):
            word, at = _SYMBOLS.get(found[0].lower(), found[0]), found.start()
            if word.startswith("#"):
                continue
            if wants_operand and word in ("~", "("):
                waiting.append(word)
                if word == "(":
                    opened.append(at)
                if len(opened) > MAX_DEPTH:
                    raise self.error(
                        at, f"brackets nest past the limit of {MAX_DEPTH} levels. Use fewer."
                    )
            elif wants_operand and word not in _BINARY and re.fullmatch(f"[01]|{_NAME}", word):
                yield word
                wants_operand = False
            elif not wants_operand and (word in _BINARY or (word == ")" and opened)):
                while waiting and _BINDING[waiting[-1]] >= _BINDING.get(word, 1):
                    yield waiting.pop()
                if word == ")":
                    del waiting[-1], opened[-1]
                else:
                    waiting.append(word)
                    wants_operand = True
            else:
                wanted = "a name, 0, 1, ~ or (" if wants_operand else "& (and), ^ (xor) or | (or)"
                raise self.error(at, f"{quoted(found[0])} cannot stand here. Write {wanted}.")
        if wants_operand:
            raise self.error(len(self.text.rstrip()), "the expression ends early. Add a name.")
        if opened:
            raise self.error(opened[-1], "this bracket is never closed. Add a ).")
        yield from reversed(waiting)

    def error(self, at: int, problem: str) -> InputError:
        column = at - self.text.rfind("\n", 0, at)
        line = self.text.count("\n", 0, at) + 1
        parts = [self.place, f"line {line}" if line > 1 else "", f"character {column:,}"]
        return self.source.error(", ".join(filter(None, parts)), problem)


def _usual_order(name: str) -> tuple[str, str, int, str]:
    """Alphabetical, but numbered names with one stem go highest first, so that x0 is qubit 0."""
    numbered = re.search(r"\[?(\d{1,9})\]?$", name)
    stem = name[: numbered.start()] if numbered else name
    return stem.casefold(), stem, -int(numbered[1]) if numbered else 1, name


def _evaluate(program: list[str], inputs: Sequence[str]) -> Bits:
    """Run the program on every input at once, with a whole table in each integer."""
    size = 1 << len(inputs)
    everywhere = (1 << size) - 1

    @cache
    def table_of(word: str) -> int:
        if word in ("0", "1"):
            return everywhere * int(word)
        period = size >> inputs.index(word)
        table = ((1 << period // 2) - 1) << period // 2
        while period < size:
            table |= table << period
            period *= 2
        return table

    stack: list[int] = []
    for word in program:
        if word == "~":
            stack[-1] ^= everywhere
        elif word in _BINARY:
            stack.append(_BINARY[word](stack.pop(), stack.pop()))
        else:
            stack.append(table_of(word))
    packed = np.frombuffer(stack[0].to_bytes((size + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little")
