"""What --inputs does to a table whose reader had no columns to pick with it."""

from dataclasses import replace

from deutsch_cli.formats.source import Source
from deutsch_cli.functions import Function, default_inputs


def with_asked_inputs(source: Source, function: Function) -> Function:
    """The function with its inputs named or ordered as --inputs asks, unless they are already."""
    if "--inputs" not in source.ledger("option"):
        return function
    from deutsch_cli.formats import netlists

    width, asked = len(function.inputs), netlists.asked_inputs(source)
    if function.inputs == asked or source.roles.inputs == (str(width),):
        return function
    own = {*function.inputs}
    one_cell = len({name.partition("[")[0] for name in own}) == 1 < width and own != {*asked}
    unnamed = one_cell or function.inputs == default_inputs(width)
    names, columns = netlists.arranged(source, width, () if unnamed else function.inputs)
    whole = function.tabulated("--inputs")
    cube = whole.table.reshape(-1, *[2] * width).transpose(0, *(1 + column for column in columns))
    return replace(whole, inputs=names, table=cube.reshape(whole.table.shape))
