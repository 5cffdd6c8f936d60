"""A built circuit: on the terminal, as JSON, and saved."""

from pathlib import Path

from deutsch_cli.files import writing
from deutsch_cli.formats.circuits.files import to_qasm, to_qpy
from deutsch_cli.functions import Kind
from deutsch_cli.pipeline.building import Built
from deutsch_cli.report import plots
from deutsch_cli.report.drawing import text_drawing, wire_names
from deutsch_cli.report.single import describe_cost, describe_method, fact, kind_name
from deutsch_cli.report.terminal import paragraph, say
from deutsch_cli.result import Json, OracleName
from deutsch_cli.text import SCHEMA, counted

_MOST_FOLDS = 4


def built_json(built: Built, kind: Kind) -> Json:
    oracle, circuit = OracleName.of(built.function).to_json(), vars(built.cost)
    return {
        "schema": SCHEMA,
        "oracle": oracle,
        "kind": kind,
        "circuit": circuit,
        "backend": built.device,
    }


def show_built(built: Built, kind: Kind) -> None:
    cost = built.cost
    paragraph(f"{built.function.name}: {describe_cost(cost)}", "bold")
    say()
    too_large = "The circuit is too large to draw here. --save writes it to a file."
    for line in text_drawing(built.circuit, built.function, kind, _MOST_FOLDS) or [too_large]:
        say(line)
    say()
    fact("Method", describe_method(cost, kind))
    fact("Ancillas", f"{cost.ancillas}")
    fact("Gates", f"routed on {built.device}" if built.device else "CX and one-qubit gates")


def save_built(built: Built, kind: Kind, path: Path, qasm_version: int) -> None:
    suffix = path.suffix.lower()
    if suffix in plots.SUFFIXES:
        plots.plot_circuit(path, built.circuit, built.function, kind)
        return
    qpy = suffix == ".qpy"
    data = (
        to_qpy(built.circuit) if qpy else to_qasm(built.circuit, _legend(built, kind), qasm_version)
    )
    with writing(path) as stream:
        stream.write(data)


def _legend(built: Built, kind: Kind) -> list[str]:
    """Which qubit is which, since QASM keeps neither names nor a layout."""
    inputs, layout = len(built.function.inputs), built.circuit.layout
    lines = [f"{kind_name(kind)} oracle of {built.function.name}"]
    for qubit, name in enumerate(wire_names(built.function, kind)):
        place = f"qubit {qubit}"
        if layout is not None:
            start, end = layout.initial_index_layout()[qubit], layout.final_index_layout()[qubit]
            place = f"qubit {start}, ending on {end}"
        lines.append(f"{place}: {'input' if qubit < inputs else 'target for'} {name}")
    if built.cost.ancillas:
        lines.append(f"{counted(built.cost.ancillas, 'ancilla')} in 0 at the start and the end")
    return lines
