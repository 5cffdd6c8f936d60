"""The classical algorithms beside the quantum one."""

from collections.abc import Sequence

from deutsch_cli.algorithms.classical import Performance
from deutsch_cli.algorithms.deutsch_jozsa import broken_promise
from deutsch_cli.algorithms.evidence import ERROR_RATE, Rate
from deutsch_cli.functions import Function
from deutsch_cli.report.terminal import paragraph, say, verdict_style
from deutsch_cli.result import Json, OracleName
from deutsch_cli.text import SCHEMA, counted


def comparison_json(function: Function, methods: Sequence[Performance]) -> Json:
    rows = [vars(method) for method in methods]
    return {"schema": SCHEMA, "oracle": OracleName.of(function).to_json(), "methods": rows}


def show_comparison(function: Function, methods: Sequence[Performance]) -> None:
    verdict = methods[-1].verdict
    paragraph(broken_promise(function) or f"{function.name}: {verdict}", verdict_style(verdict))
    say()
    heading = f"{'Method':13} {'Queries':>9}  {'Verdict':14} {'Error':>6} {'Exact':>8}"
    say((f"{heading}  {1 - ERROR_RATE:.1%} interval", "dim"))
    for method in methods:
        say(f"{method.name:13} {method.queries:9,}  {method.verdict:14} {_errors(method)}")
    say()
    _, randomised, quantum = methods
    paragraph(
        f"The deterministic algorithm stops at the first difference, and needs "
        f"{function.size // 2 + 1:,} queries at worst. The randomised one errs only on a "
        f"balanced function, with chance 2^(1−K) for K queries. Its error was measured over "
        f"{counted(randomised.trials, 'trial')}, and the quantum one's over "
        f"{counted(quantum.trials, 'shot')}."
    )


def _errors(method: Performance) -> str:
    if method.error_measured is None or method.error_exact is None:
        return ""
    text = f"{method.error_measured:6.1%} {100 * method.error_exact:7.3g}%"
    if method.trials == 1:
        return text
    low, high = Rate("", "", round(method.error_measured * method.trials), method.trials).interval
    return f"{text}  {low:.1%} to {high:.1%}"
