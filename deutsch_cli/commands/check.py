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
    kind = settings.kind or "xor"

    from deutsch_cli.formats.circuits.files import check_file
    from deutsch_cli.report.checked import check_json, show_check
    from deutsch_cli.report.terminal import emit

    mismatch = check_file(paths[-1], function, kind)
    if given["as_json"]:
        emit(check_json(function, kind, mismatch))
    else:
        show_check(paths[-1], function, kind, mismatch)
    return Status.PROMISE_BROKEN if mismatch else Status.OK
