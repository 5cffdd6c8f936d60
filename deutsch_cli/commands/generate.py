from pathlib import Path

import click

from deutsch_cli.commands import options
from deutsch_cli.errors import InputError
from deutsch_cli.text import counted

_KINDS = ("constant", "balanced", "linear", "periodic", "marked")


@click.command("generate")
@click.argument("kind", type=click.Choice(_KINDS), metavar="KIND")
@click.option("--inputs", type=int, required=True, metavar="N", help="How many inputs.")
@click.option(
    "--seed", type=click.IntRange(0), metavar="N", help="The same seed gives the same output."
)
@click.option("--count", type=click.IntRange(1), default=1, metavar="K", help="How many to write.")
@click.option("--into", type=options.OUTPUT, metavar="DIR", help="Write files into this directory.")
def command(kind: str, inputs: int, seed: int | None, count: int, into: Path | None) -> None:
    """Write a random oracle as JSON.

    KIND is constant or balanced; linear, for Bernstein-Vazirani; periodic, for Simon; or marked,
    for Grover.

    \b
    Examples:
      deutsch generate balanced --inputs 4 --seed 1
      deutsch generate constant --inputs 3 --count 10 --into homework
    """
    from numpy.random import default_rng

    from deutsch_cli.formats.json_file import write_json
    from deutsch_cli.functions.generating import generate, save_new
    from deutsch_cli.report.terminal import note

    if count > 1 and into is None:
        raise InputError("Several oracles need a directory. Add --into DIR.")
    random = default_rng(seed)
    if into is None:
        click.echo(write_json(generate(kind, inputs, random)), nl=False)
    else:
        save_new((generate(kind, inputs, random) for _ in range(count)), into)
        note(f"Wrote {counted(count, 'oracle')} into {into}.")
