from typing import Any

import click

from deutsch_cli.commands import options
from deutsch_cli.errors import Status


@click.command("check")
@click.argument("paths", nargs=-1, required=True, type=options.INPUT, metavar="[FILE] CIRCUIT")
@options.source
@options.kind
@options.as_json
def command(paths: tuple[str, ...], **given: Any) -> Status:
    """Test whether a .qasm or .qpy circuit is a table's oracle.

    The inputs are on qubits 0 to n-1, with the last input on qubit 0. Then come the XOR targets,
    then any ancillas, which must end in 0. A global phase does not count.

    \b
    Example:
      deutsch check --oracle majority.json majority.qasm
    """
    if len(paths) > 2:
        raise click.UsageError("Give one circuit.")
    settings = options.settings_from(given)
    reading = options.reading_from(given | {"file": paths[0] if len(paths) == 2 else None})
    function = reading.function.masked(settings.mask)

    from deutsch_cli.circuit_files import check_file
    from deutsch_cli.report.single import kind_name
    from deutsch_cli.report.terminal import emit, paragraph, verdict_style
    from deutsch_cli.result import OracleName
    from deutsch_cli.text import SCHEMA

    mismatch = check_file(paths[-1], function, settings.kind)
    oracle = f"the {kind_name(settings.kind)} oracle of {function.name}"
    if given["as_json"]:
        emit(
            {
                "schema": SCHEMA,
                "oracle": OracleName.of(function).to_json(),
                "kind": settings.kind,
                "matches": mismatch is None,
                "mismatch": mismatch and vars(mismatch),
            }
        )
    elif mismatch:
        paragraph(f"{paths[-1]} is not {oracle}", verdict_style("error"))
        paragraph(f"At input {mismatch.input}, {mismatch.reason}.")
    else:
        paragraph(f"{paths[-1]} is {oracle}", verdict_style("matches"))
    return Status.PROMISE_BROKEN if mismatch else Status.OK
