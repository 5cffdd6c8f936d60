"""The derivation of Deutsch-Jozsa for one function, in words and kets."""

import numpy as np

from deutsch_cli.algorithms.deutsch_jozsa import broken_promise
from deutsch_cli.pipeline.walkthrough import State, Walkthrough
from deutsch_cli.report.kets import GLUE, exact, expanded, factored
from deutsch_cli.report.terminal import clipped, paragraph, say, verdict_style, width, wrapped
from deutsch_cli.text import bit_string, counted

_MOST_LISTED = 8


def show_walkthrough(walk: Walkthrough) -> None:
    function, zeros = walk.function, "0" * len(walk.function.inputs)
    verdict = "constant" if walk.chance_of_zeros > 0.5 else "balanced"
    if broken := broken_promise(function):
        paragraph(broken, verdict_style("promise-broken"))
    else:
        paragraph(f"{clipped(function.name, 60)}: {verdict}", verdict_style(verdict))
    _show_oracle(walk)
    xor, several = walk.query.kind == "xor", len(walk.query.targets) > 1
    if several:
        start = ", and the targets spell the mask u"
        query = (
            "The phase kicks back, U|x>H|u> = (−1)^(u·f(x)) |x>H|u>, "
            "and the targets stay as they were."
        )
    elif xor:
        start = ", and the target is 1"
        query = "The phase kicks back, U|x>|−> = (−1)^f(x) |x>|−>, so f shows only in the signs."
    else:
        start, query = "", "The oracle turns the sign of each x that has f(x) = 1."
    _stage("1. Start", f"Every input is 0{start}.", walk.states[0])
    _stage("2. First Hadamards", "Every x now has the same amplitude.", walk.states[1], spell=True)
    _stage("3. One query", query, walk.states[2], spell=True)
    _stage("4. Last Hadamards", "The signs interfere, on the inputs alone.", walk.states[3])
    say()
    _show_interference(walk, zeros)
    if not broken:
        seen = "always" if verdict == "constant" else "never"
        paragraph(f"So a measurement {seen} gives {zeros}, and f is {verdict}.")
    if len(zeros) == 1:
        a, b = function(0), function(1)
        paragraph(f"The measured bit is f(0) ^ f(1) = {a} ^ {b} = {a ^ b}.")


def show_naive(walk: Walkthrough) -> None:
    paragraph("With the target in |0>, one query tells no more than a classical one", "bold")
    _show_oracle(walk)
    _stage("1. Start", "Every qubit is 0, the target too.", walk.states[0])
    _stage("2. Hadamards", "Every x now has the same amplitude.", walk.states[1], spell=True)
    _stage("3. One query", "Each x carries its own f(x).", walk.states[2], spell=True)
    say()
    state = walk.states[2]
    paragraph("Measuring gives one pair (x, f(x)) at random, and destroys the others:")
    inputs, outputs = (size.bit_length() - 1 for size in state.shape)
    for x, row in enumerate(state[:_MOST_LISTED]):
        y = int(np.abs(row).argmax())
        pair = f"({bit_string(x, inputs)}, {bit_string(y, outputs)})"
        say(f"   {pair} with chance {exact(row[y] ** 2)}")
    _more(len(state), "pair")
    paragraph("One value of f cannot tell constant from balanced. A target in |−> can.")


def _show_oracle(walk: Walkthrough) -> None:
    function, xor = walk.query.function, walk.query.kind == "xor"
    inputs, outputs = len(function.inputs), len(function.outputs)
    names = " ".join(clipped(name, 20) for name in function.inputs)
    if xor:
        paragraph(f"Kets are |x>|y>: the input register x = {names}, then the target y.")
    else:
        paragraph(f"Kets are |x>: the input register x = {names}.")
    say()
    say(("The oracle", "bold"), ": U|x>|y> = |x>|y ^ f(x)>" if xor else ": U|x> = (−1)^f(x) |x>")
    for x in range(min(1 << inputs, _MOST_LISTED)):
        ket, value = f"|{bit_string(x, inputs)}>", function(x)
        actions = [f"{ket} → {'−' * value}{ket}"]
        if xor:
            actions = [
                f"{ket}|{bit_string(y, outputs)}> → {ket}|{bit_string(y ^ value, outputs)}>"
                for y in ((0, 1) if outputs == 1 and inputs <= 10 else (0,))
            ]
        say("   " + "     ".join(actions))
    _more(1 << inputs, "input")


def _stage(title: str, sentence: str, state: State, *, spell: bool = False) -> None:
    """With `spell`, a small state is also written out over basis states."""
    say()
    say((title, "bold"))
    paragraph(sentence, indent=3)
    forms = [factored(state)]
    if spell and state.size <= _MOST_LISTED and expanded(state) != forms[0]:
        forms.append(f"={GLUE}{expanded(state)}")
    for form in forms:
        for line in wrapped(form, width() - 3):
            say("   ", (line.replace(GLUE, " "), "cyan"))


def _show_interference(walk: Walkthrough, zeros: str) -> None:
    bits = walk.function.bits
    plus, minus = bits.size - walk.function.ones, walk.function.ones
    signs = f"{plus:,} − {minus:,}"
    if bits.size <= 2 * _MOST_LISTED:
        signs = " ".join("−1" if bit else "+1" for bit in bits)
    outcome = "add up" if 0 in (plus, minus) else "cancel" if plus == minus else "partly cancel"
    paragraph(f"The amplitude of |{zeros}> is the mean of the signs (−1)^f(x), which {outcome}:")
    say("   ", (f"({signs}) / {bits.size:,} = {exact((plus - minus) / bits.size)}", "cyan"))


def _more(total: int, noun: str) -> None:
    if total > _MOST_LISTED:
        say((f"   and {counted(total - _MOST_LISTED, f'more {noun}')}", "dim"))
