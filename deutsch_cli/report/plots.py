"""Pictures, drawn with no display. Matplotlib comes with the [plot] extra."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from deutsch_cli.errors import InputError, missing_extra
from deutsch_cli.files import require_writable, writing
from deutsch_cli.report.terminal import clipped
from deutsch_cli.text import bit_string

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from qiskit import QuantumCircuit

    from deutsch_cli.algorithms.classical import Performance
    from deutsch_cli.functions import Function, Kind
    from deutsch_cli.report.rows import Totals
    from deutsch_cli.result import Result

SUFFIXES = (".png", ".svg")

_MOST_OUTCOMES = 32
_MOST_GATES = 1500
_BLUE, _ORANGE, _GREEN, _GREY = "#0072b2", "#e69f00", "#009e73", "#999999"
_COLOURS = {"balanced": _BLUE, "constant": _GREEN, "found": _BLUE, "none": _GREEN}
_COLOURS |= {"inconclusive": _ORANGE, "promise-broken": "#d55e00", "error": _GREY}


def require_plotting(path: Path) -> None:
    """Fail now, before any work is done or paid for, if the picture could not be saved."""
    require_writable(path, SUFFIXES)
    if not (find_spec("matplotlib") and find_spec("pylatexenc")):
        raise missing_extra("A picture", "plot")


def plot_counts(path: Path, result: "Result", ideal: "NDArray[np.float64]") -> None:
    from deutsch_cli.report.single import headline, outcome_names

    names = outcome_names(result)
    measured = np.zeros(ideal.size)
    measured[[int(bits, 2) for bits in result.counts]] = [*result.counts.values()]
    measured /= result.shots
    likeliest = np.argsort(-np.maximum(measured, ideal), kind="stable")[:_MOST_OUTCOMES]
    shown = np.sort(likeliest)
    with _axes(path, f"{result.oracle.name}: {headline(result)}") as axes:
        places = np.arange(shown.size)
        label = f"measured ({result.backend}, {result.shots:,} shots)"
        axes.bar(places - 0.2, measured[shown], 0.4, color=_BLUE, label=label)
        axes.bar(places + 0.2, ideal[shown], 0.4, color=_ORANGE, label="ideal")
        labels = [bit_string(int(outcome), len(names)) for outcome in shown]
        axes.set_xticks(places, labels, rotation=90 * (shown.size > 8), family="monospace")
        cut = f", the {shown.size} likeliest of {ideal.size:,}" * (shown.size < ideal.size)
        axes.set(xlabel=f"outcome ({clipped(' '.join(names), 60)}){cut}", ylabel="share of shots")


def plot_totals(path: Path, totals: "Totals") -> None:
    sizes = sorted({inputs for inputs, _ in totals.verdicts})
    with _axes(path, str(totals)) as axes:
        below = np.zeros(len(sizes))
        for verdict in sorted({verdict for _, verdict in totals.verdicts}):
            counts = [totals.verdicts[inputs, verdict] for inputs in sizes]
            colour = _COLOURS.get(verdict, _GREY)
            axes.bar(range(len(sizes)), counts, bottom=below, color=colour, label=verdict)
            below += counts
        axes.set_xticks(range(len(sizes)), [str(inputs or "not run") for inputs in sizes])
        axes.yaxis.get_major_locator().set_params(integer=True)
        axes.set(xlabel="inputs", ylabel="oracles", ylim=(0, 1.05 * below.max()))


def plot_errors(
    path: Path, name: str, methods: Sequence["Performance"], curve: Sequence["Performance"]
) -> None:
    with _axes(path, f"{name}: error against queries") as axes:
        queries = [point.queries for point in curve]
        exact, measured = (
            [getattr(p, e) for p in curve] for e in ("error_exact", "error_measured")
        )
        axes.plot(queries, exact, color=_GREY, label="randomised, exact")
        axes.plot(queries, measured, "o", color=_BLUE, label="randomised, measured")
        for method, marker, colour in ((methods[0], "s", _ORANGE), (methods[-1], "*", _GREEN)):
            point = method.queries, method.error_measured
            axes.plot(*point, marker, color=colour, markersize=12, label=method.name)
        if methods[0].queries > 4 * queries[-1]:
            axes.set_xscale("log", base=2)
            axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.set(xlabel="queries", ylabel="chance of a wrong verdict", ylim=(-0.05, 1.05))


def plot_circuit(path: Path, circuit: "QuantumCircuit", function: "Function", kind: "Kind") -> None:
    import matplotlib

    from deutsch_cli.report.drawing import labelled

    if circuit.size() > _MOST_GATES:
        raise InputError(
            f"{path}: {circuit.size():,} gates are too many for a picture, which takes "
            f"{_MOST_GATES:,}. Save the circuit as .qasm or .qpy."
        )
    matplotlib.use("agg")
    # Qiskit sets wire names as mathematics, in which most signs mean something.
    shown = labelled(
        circuit, function, kind, lambda name: re.sub(r"[^A-Za-z0-9\[\]]", "-", name[:16])
    )
    _save(shown.draw("mpl", fold=30, idle_wires=True), path)


@contextmanager
def _axes(path: Path, title: str) -> Iterator[Any]:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context({"text.parse_math": False, "axes.formatter.use_mathtext": False}):
        figure = Figure(figsize=(8, 4.5), layout="constrained")
        axes = figure.subplots()
        axes.set_title(clipped(title, 85), loc="left", fontsize=11)
        axes.spines[["top", "right"]].set_visible(False)
        yield axes
        figure.legend(loc="outside lower center", ncols=5, frameon=False)
        _save(figure, path)


def _save(figure: Any, path: Path) -> None:
    with writing(path) as stream, warnings.catch_warnings(action="ignore"):  # of missing glyphs
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=130, bbox_inches="tight")
