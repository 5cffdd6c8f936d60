from pathlib import Path
from typing import Any

import click

from deutsch_cli.commands import options
from deutsch_cli.errors import InputError


@click.command("build")
@options.oracle
@options.kind
@click.option("--full", is_flag=True, help="Build the whole algorithm, not the oracle alone.")
@options.algorithm
@options.backend
@click.option(
    "--save", type=options.OUTPUT, metavar="FILE", help="Save as .qasm, .qpy, .png or .svg."
)
@click.option("--qasm2", is_flag=True, help="Write OpenQASM 2 rather than 3.")
@options.as_json
@options.account
def command(full: bool, save: Path | None, qasm2: bool, **given: Any) -> None:
    """Compile an oracle, draw it and print its cost.

    \b
    Examples:
      deutsch build --oracle majority.json --save majority.qasm
      deutsch build --oracle majority.json --kind phase --backend fake_kingston
    """
    from deutsch_cli.files import require_writable
    from deutsch_cli.report import plots

    settings = options.settings_from(given)
    if save:
        require_writable(save, (".qasm", ".qpy", *plots.SUFFIXES))
        if save.suffix.lower() in plots.SUFFIXES:
            plots.require_plotting(save)
    if qasm2 and not (save and save.suffix.lower() == ".qasm"):
        raise InputError("--qasm2 says how to save a circuit. Add --save FILE.qasm.")
    function = options.reading_from(given).function

    from deutsch_cli.pipeline.building import build, build_whole, device_for
    from deutsch_cli.report.built import built_json, save_built, show_built
    from deutsch_cli.report.terminal import emit, note

    kind = settings.kind_for(function)
    qubits = function.qubits(kind)
    device = device_for(settings, qubits, given["account"], given["instance"])
    built = (build_whole if full else build)(function, settings, device)
    if save:
        save_built(built, kind, save, qasm_version=2 if qasm2 else 3)
    if given["as_json"]:
        emit(built_json(built, kind))
    else:
        show_built(built, kind)
    if save:
        note(f"Saved {save}.")
