"""How a file was read: what was decided, each output's class, and the start of the table."""

from deutsch_cli.formats import Reading
from deutsch_cli.functions import DONT_CARE, BooleanFunction, table_text
from deutsch_cli.report.terminal import clipped, paragraph, say, width
from deutsch_cli.text import SCHEMA, bit_string, counted

_MOST_ROWS = 16
_MOST_OUTPUTS = 32
_MOST_NOTES = 10


def reading_json(reading: Reading) -> dict[str, object]:
    function = reading.function.tabulated("inspect")
    outputs = [
        {"name": c.outputs[0], "table": table_text(c.bits), "ones": c.ones, "truth": c.truth}
        for c in function.columns()
    ]
    return {
        "schema": SCHEMA,
        "source": function.source,
        "format": reading.format,
        "inputs": function.inputs,
        "outputs": outputs,
        "name": function.name,
        "encoding": reading.encoding,
        "notes": reading.notes,
    }


def show_reading(reading: Reading) -> None:
    function = reading.function.tabulated("inspect")
    shape = f"{counted(len(function.inputs), 'input')}, {counted(len(function.outputs), 'output')}"
    paragraph(f"{clipped(function.name, 200)}: {shape}", "bold")
    if function.description:
        paragraph(clipped(function.description, 400))
    say()
    _show_classes(function)
    say()
    _show_table(function)
    say()
    paragraph(function.source, label="File", indent=8)
    paragraph(", ".join(filter(None, [reading.format, reading.encoding])), label="Format", indent=8)
    names = ", ".join(clipped(name, 40) for name in function.inputs)
    paragraph(f"{names} (the last is qubit 0)", label="Inputs", indent=8)
    for number, note in enumerate(reading.notes[:_MOST_NOTES]):
        paragraph(note, label="" if number else "Notes", indent=8)
    if (hidden := len(reading.notes) - _MOST_NOTES) > 0:
        paragraph(f"and {counted(hidden, 'more note')}, in --json", indent=8)


def _show_classes(function: BooleanFunction) -> None:
    columns = function.columns()[:_MOST_OUTPUTS]
    names = [clipped(column.outputs[0], 24) for column in columns]
    for name, column in zip(names, columns, strict=True):
        detail = f"{column.ones:,} of {column.bits.size:,} inputs give 1"
        if column.truth == "partial":
            detail += f", {int((column.bits == DONT_CARE).sum()):,} don't care"
        say(f"{name:{max(map(len, names))}}  ", (f"{column.truth:8}", "bold"), f"  {detail}")
    if others := len(function.outputs) - len(columns):
        say((f"and {counted(others, 'more output')}", "dim"))


def _show_table(function: BooleanFunction) -> None:
    """A column under each name if they all fit, or else bit strings."""
    inputs = [clipped(name, 12) for name in function.inputs]
    outputs = [clipped(name, 12) for name in function.outputs]
    titles = [*inputs, "|", *outputs]
    spaced = len(" ".join(titles)) <= width()
    say((" ".join(titles) if spaced else "inputs | outputs", "dim"))
    size = function.table.shape[1]
    for x in range(min(size, _MOST_ROWS)):
        left, right = bit_string(x, len(inputs)), table_text(function.table[:, x])
        if spaced:
            say(" ".join(c.rjust(len(t)) for c, t in zip(f"{left}|{right}", titles, strict=True)))
        else:
            say(clipped(f"{left} | {right}", width()))
    if size > _MOST_ROWS:
        say((f"and {counted(size - _MOST_ROWS, 'more row')}", "dim"))
