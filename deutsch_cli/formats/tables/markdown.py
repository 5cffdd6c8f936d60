"""The tables of a Markdown document, apart from the text around them."""

import re
from itertools import groupby

from deutsch_cli.formats.source import Source
from deutsch_cli.formats.tables.dialects import PIPES, is_comment
from deutsch_cli.formats.tables.grid import Line

SIGNATURE = re.compile(r"-:? *+\| *+:?-")  # the rule under a header


def tables(source: Source) -> list[list[Line]]:
    """The lines of each table. The text around them goes into the ledger."""
    found = []
    for piped, group in groupby(source.lines(), lambda line: line[1].count("|") > 1):
        lines = [*group]
        if piped:
            found.append([*PIPES.lines((n, text.lstrip("> ")) for n, text in lines)])
        else:
            source.ledger("line").update(
                (n, t) for n, t in lines if t.strip() and not is_comment(t)
            )
    return found
