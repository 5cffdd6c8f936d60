"""One result on the terminal: the verdict, then the counts, the circuit and its cost."""

from collections.abc import Sequence

from deutsch_cli.algorithms import algorithm_named
from deutsch_cli.algorithms.evidence import ERROR_RATE, Rate
from deutsch_cli.report.terminal import clipped, paragraph, say, verdict_style, width
from deutsch_cli.result import Cost, Result
from deutsch_cli.text import counted

_MOST_BARS = 16
_MARGIN = 9
_EIGHTHS = " ▏▎▍▌▋▊▉"


def headline(result: Result) -> str:
    if result.verdict == "promise-broken":
        return result.reason
    return f"{result.verdict} {result.answer}" if result.answer else result.verdict


def show_result(result: Result, drawing: Sequence[str] = ()) -> None:
    paragraph(headline(result), verdict_style(result.verdict))
    if result.verdict == "promise-broken":
        paragraph("The algorithm's promise does not hold, so the counts prove nothing.")
    else:
        paragraph(" ".join(filter(None, [result.reason, result.advice])))
    say()
    _show_counts(result)
    if result.rates:
        say()
        _show_rates(result.rates)
    for line in ["", *drawing] if drawing else []:
        say(line)
    say()
    _show_facts(result)


def describe_cost(cost: Cost) -> str:
    ancillas = f" ({counted(cost.ancillas, 'ancilla')})" if cost.ancillas else ""
    size = f"{counted(cost.qubits, 'qubit')}{ancillas}, depth {cost.depth:,}"
    if cost.two_qubit_gates is None:
        return f"{size}, with the oracle applied whole (--compile uses gates)"
    return f"{size}, {counted(cost.two_qubit_gates, 'two-qubit gate')}"


def describe_method(cost: Cost, kind: str) -> str:
    return f"{cost.method.replace('+', ' + ')} ({kind_name(kind)} oracle)"


def fact(label: str, text: str) -> None:
    paragraph(text, label=label, indent=_MARGIN)


def kind_name(kind: str) -> str:
    return "XOR" if kind == "xor" else kind


def outcome_names(result: Result) -> list[str]:
    """What each character of an outcome is."""
    extra = len(next(iter(result.counts))) - len(result.oracle.inputs)
    return ["target"] * extra + list(result.oracle.inputs)


def _show_counts(result: Result) -> None:
    names = outcome_names(result)
    commonest = sorted(result.counts, key=lambda outcome: -result.counts[outcome])[:_MOST_BARS]
    title = ("" if max(map(len, names)) == 1 else " ").join(names)
    left, digits = max(len(names), len(title)), max(5, len(f"{result.shots:,}"))
    if left > 30:
        paragraph(f"Bits, from the left: {' '.join(clipped(n, 24) for n in names)}", "dim")
        title, left = "", len(names)
    say((f"{title:>{left}}  {'shots':>{digits}}", "dim"))
    room, top = min(40, width() - left - digits - 13), result.counts[commonest[0]]
    for outcome in sorted(commonest):
        count = result.counts[outcome]
        whole, eighths = divmod(max(1, round(8 * room * count / top)), 8)
        numbers = f"{outcome:>{left}}  {count:>{digits},}  {count / result.shots:6.1%}  "
        say(numbers, (("█" * whole + _EIGHTHS[eighths]).rstrip(), "cyan"))
    if others := len(result.counts) - len(commonest):
        rest = result.shots - sum(result.counts[outcome] for outcome in commonest)
        say((f"and {counted(others, 'rarer outcome')}, in {counted(rest, 'shot')}", "dim"))


def _show_rates(rates: Sequence[Rate]) -> None:
    labels = [f"{rate.name}, {rate.event}" for rate in rates]
    left = max(map(len, labels))
    say((f"{'':{left}}    rate  {1 - ERROR_RATE:.1%} interval", "dim"))
    for label, rate in zip(labels, rates, strict=True):
        low, high = rate.interval
        say(f"{label:{left}}  {rate.value:6.1%}  {low:.1%} to {high:.1%}")


def _show_facts(result: Result) -> None:
    algorithm, oracle = algorithm_named(result.algorithm), result.oracle
    output = f", output {oracle.column}" if oracle.column not in (None, "f") else ""
    fact(
        "Oracle",
        f"{oracle.name}{output} ({counted(len(oracle.inputs), 'input')}), from {oracle.source}",
    )
    job = f", job {result.job.id}" if result.job else ""
    fact("Run", f"{algorithm.title}, {counted(result.shots, 'shot')} on {result.backend}{job}")
    fact("Method", describe_method(result.circuit, result.kind))
    fact("Circuit", describe_cost(result.circuit))
    confirming = f" and {result.classical_queries} classical" if result.classical_queries else ""
    fact(
        "Queries", f"{result.queries:,} quantum{confirming}; {algorithm.rival(len(oracle.inputs))}"
    )
    if result.rates:
        fact("Noise", f"each test errs with a chance of at most {ERROR_RATE:.1%}")
