"""Reading small inputs, in which ` / ` stands for a line end."""

from deutsch_cli.formats import read_bytes, read_option
from deutsch_cli.formats.source import Roles
from deutsch_cli.functions import table_text

TYPED = "<table>"


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def read(content, name="f.txt", format=None, inputs=None):
    roles = Roles(inputs and tuple(inputs.split(",")))
    if name == TYPED:
        return read_option(content, format, name, roles)
    data = content if isinstance(content, bytes) else content.encode()
    return read_bytes(data, name, format, roles)


def tables(reading):
    return " ".join(table_text(bits) for bits in reading.function.table)


def clean(content, name="f.txt", inputs=None):
    """The tables of an input that gives no warning."""
    as_file = isinstance(content, str) and name != TYPED
    reading = read(lines(content) if as_file else content, name, inputs=inputs)
    assert reading.function.warnings == ()
    return tables(reading)
