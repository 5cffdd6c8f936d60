from contextlib import closing
from pathlib import Path
from typing import Any

import click

from deutsch_cli.commands import options
from deutsch_cli.errors import InputError, Status
from deutsch_cli.text import counted


@click.command("batch")
@click.argument("paths", nargs=-1, required=True, type=options.INPUT, metavar="PATH...")
@click.option(
    "--include",
    multiple=True,
    metavar="GLOB",
    help="Also take these files in a directory, such as '*.blif'.",
)
@options.selection
@options.kind
@options.algorithm
@options.backend
@options.sampling
@options.as_json
@options.csv
@options.plot
@options.spreading
@options.sending
def command(
    paths: tuple[str, ...],
    include: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
    **given: Any,
) -> Status:
    """Give a verdict for every output of every oracle file.

    Directories are searched recursively. A bad file spoils only its own row.

    \b
    Examples:
      deutsch batch oracles
      deutsch batch homework --kind phase --csv verdicts.csv
    """
    from deutsch_cli.backends import open_simulator
    from deutsch_cli.commands import results
    from deutsch_cli.pipeline.batch import Selection, is_heavy, run_batch, subjects
    from deutsch_cli.pipeline.executors import Spread, available_cores

    settings = options.settings_from(given)
    options.check_outputs(given)
    selection = Selection(
        given["format"], given["column"], given["fill"], options.roles_from(given)
    )
    files = _oracle_files(paths, include, given["csv"])
    if settings.on_ibm:
        from deutsch_cli.commands.sending import run_on_ibm

        if scheduler:
            raise InputError("A job at IBM is prepared on this machine. Leave out --scheduler.")
        return run_on_ibm([*subjects(files, selection, settings)], settings, given, batch=True)
    open_simulator(settings.backend)  # an unknown name is one error, and not one in every row
    spread = Spread(workers or (available_cores() if is_heavy(settings) else 1), scheduler)
    with closing(run_batch(files, selection, settings, spread)) as rows:
        return results.show_many(rows, given)


def _oracle_files(paths: tuple[str, ...], include: tuple[str, ...], csv: Path | None) -> list[str]:
    from deutsch_cli.formats.discovery import MORE_SUFFIXES, SUFFIXES, find_oracles
    from deutsch_cli.report.rows import is_results_file
    from deutsch_cli.report.terminal import note

    found = find_oracles(map(options.or_example, paths), include)
    if csv and csv.is_file():
        same = [file for file in found.files if Path(file).exists() and csv.samefile(file)]
        if same and not is_results_file(csv):
            raise InputError(f"{csv}: --csv would overwrite an oracle file. Choose another name.")
        found.files = [file for file in found.files if file not in same]
    if found.skipped:
        kinds = sorted({f"'*{Path(file).suffix}'" for file in found.readable})
        note(
            f"Skipped {counted(found.skipped, 'file')}: hidden, a README, or of another kind. "
            f"--include {kinds[0] if kinds else 'GLOB'} takes more."
        )
    if not found.files:
        raise InputError(
            f"{', '.join(paths)}: no oracle file was found. Name a file, or a directory with "
            f"files that end in {' '.join(SUFFIXES + MORE_SUFFIXES)}."
        )
    return found.files
