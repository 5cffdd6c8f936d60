from typing import Any

import click

from deutsch_cli.commands import options, values
from deutsch_cli.errors import Status


@click.command("run")
@options.oracle
@options.kind
@options.algorithm
@options.backend
@options.sampling
@options.as_json
@options.plot
@options.sending
def command(**given: Any) -> Status:
    """Run one oracle, and print the verdict and the counts.

    \b
    Examples:
      deutsch run --oracle balanced.json
      deutsch run --table 00010111 --kind phase --backend fake_kingston
    """
    settings = values.settings_from(given)
    values.check_outputs(given)
    function = values.reading_from(given).function

    from deutsch_cli.commands import results
    from deutsch_cli.pipeline.experiment import program_for, run_one

    if settings.on_ibm:
        from deutsch_cli.commands.sending import run_on_ibm

        program_for(function, settings)  # a function that cannot run is refused before signing in
        return run_on_ibm([function], settings, given, batch=False)
    result, record, load = run_one(function, settings)
    return results.show_one(result, record, settings, given, load)
