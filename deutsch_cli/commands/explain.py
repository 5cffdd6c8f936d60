from typing import Any

import click

from deutsch_cli.commands import options
from deutsch_cli.errors import InputError, Status


@click.command("explain")
@options.oracle
@options.kind
@click.option("--naive", is_flag=True, help="Show why a target in |0> does not work.")
def command(naive: bool, **given: Any) -> Status:
    """Show the state after each stage of the algorithm.

    \b
    Examples:
      deutsch explain --oracle identity.json
      deutsch explain --table 01 --naive
    """
    settings = options.settings_from(given)
    if naive and settings.kind == "phase":
        raise InputError(
            "--naive is about the target, and a phase oracle has none. Use --kind xor."
        )
    function = options.reading_from(given).function

    from deutsch_cli.pipeline.walkthrough import walk_through
    from deutsch_cli.report.explanation import show_naive, show_walkthrough

    walk = walk_through(function, settings, naive=naive)
    (show_naive if naive else show_walkthrough)(walk)
    return Status.PROMISE_BROKEN if walk.function.truth == "neither" and not naive else Status.OK
