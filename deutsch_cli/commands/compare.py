from typing import Any

import click

from deutsch_cli.commands import options
from deutsch_cli.errors import Status


@click.command("compare")
@options.oracle
@options.kind
@click.option(
    "--queries",
    type=click.IntRange(1, 10_000),
    default=3,
    metavar="K",
    help="Queries for the randomised algorithm; 3 by default.",
)
@click.option(
    "--trials",
    type=click.IntRange(1, 10_000_000),
    default=10_000,
    metavar="N",
    help="How often to run it; 10,000 by default.",
)
@options.backend
@options.sampling
@options.as_json
@options.plot
def command(queries: int, trials: int, **given: Any) -> Status:
    """Race the classical algorithms against the quantum one.

    \b
    Example:
      deutsch compare --oracle parity.json --queries 4
    """
    settings = options.settings_from(given)
    options.check_outputs(given)
    function = options.reading_from(given).function

    from deutsch_cli.pipeline.race import error_curve, race
    from deutsch_cli.report.comparison import comparison_json, show_comparison
    from deutsch_cli.report.terminal import emit, note

    methods, subject = race(function, settings, queries, trials), function.masked(settings.mask)
    if given["as_json"]:
        emit(comparison_json(subject, methods))
    else:
        show_comparison(subject, methods)
    if given["plot"] and subject.truth == "neither":
        note("No picture was saved: with a broken promise, there is no error to plot.")
    elif given["plot"]:
        from deutsch_cli.report.plots import plot_errors

        curve = error_curve(function, settings, queries, trials)
        plot_errors(given["plot"], function.name, methods, curve)
    return Status.of(methods[-1].verdict)
