"""From a file, in any format, to a `Function`."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import BinaryIO

from deutsch_cli.errors import InputError
from deutsch_cli.formats import (
    bit_strings,
    blif,
    circuits,
    dimacs,
    formulas,
    json_file,
    pla,
    tables,
)
from deutsch_cli.formats.source import INFERRED, MAX_BYTES, Roles, Source
from deutsch_cli.functions import Function

READERS: dict[str, Callable[[Source], Function]] = {
    "json": json_file.read_json,
    "pla": pla.read_pla,
    "blif": blif.read_blif,
    "dimacs": dimacs.read_dimacs,
    "truth": bit_strings.read_truth,
    "bits": bit_strings.read_bits,
    "expression": formulas.read_expression,
    "xlsx": tables.read_workbook,
    "csv": partial(tables.read_text, format="csv"),
    "tsv": partial(tables.read_text, format="tsv"),
    "markdown": partial(tables.read_text, format="markdown"),
    "text": partial(tables.read_text, format="text"),
    "table": tables.read_text,
    "qasm": circuits.read_circuit,
    "qpy": circuits.read_circuit,
}
_ALIASES = {
    "cnf": "dimacs",
    "md": "markdown",
    "cmp": "markdown",
    "txt": "table",
    "logisim": "table",
    "qasm2": "qasm",
    "qasm3": "qasm",
    "openqasm": "qasm",
}
_BY_SUFFIX = {
    ".json": "json",
    ".pla": "pla",
    ".blif": "blif",
    ".cnf": "dimacs",
    ".dimacs": "dimacs",
}


@dataclass(frozen=True)
class Reading:
    """A function, and what was decided in reading it."""

    function: Function
    format: str
    encoding: str | None
    notes: tuple[str, ...]


def read_file(
    path: str | os.PathLike[str], format: str | None = None, roles: Roles = INFERRED
) -> Reading:
    """Read a file, or standard input for `-`."""
    name = os.fspath(path)
    return read_bytes(file_bytes(name), "<stdin>" if name == "-" else name, format, roles)


def read_bytes(
    data: bytes, name: str, format: str | None = None, roles: Roles = INFERRED
) -> Reading:
    """Read the content of the file called `name`. Without `format`, the content decides."""
    source = Source(name, data, roles)
    chosen = _ALIASES.get(format.lower(), format.lower()) if format else _detect(source)
    if chosen not in READERS:
        raise InputError(f"There is no format {format}. Use one of {', '.join(READERS)}.")
    function = READERS[chosen](source)
    function = replace(function, warnings=tuple(source.warnings))
    return Reading(function, chosen, source.encoding, tuple(source.notes))


def read_option(text: str, format: str | None, name: str, roles: Roles = INFERRED) -> Reading:
    """Read text that was typed rather than saved."""
    if not text.strip():
        raise InputError(f"{name}: it is empty. Give a function, such as 0110 or 'a ^ b'.")
    return read_bytes(text.encode(errors="replace"), name, format or "bits", roles)


def file_bytes(name: str) -> bytes:
    """The content of a file, or of standard input for `-`, if it is within the size limit."""
    try:
        if name == "-":
            return _read_limited(sys.stdin.buffer, "<stdin>", 0)
        with open(name, "rb") as stream:  # noqa: PTH123 - a batch opens thousands, and this is faster
            return _read_limited(stream, name, os.fstat(stream.fileno()).st_size)
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{name}: this is a directory. Name a file, or use batch.") from None
    except OSError as error:
        raise InputError(
            f"{name}: it cannot be read ({error.strerror}). Check the path and its permissions."
        ) from None


def _read_limited(stream: BinaryIO, name: str, size: int) -> bytes:
    data = b"" if size > MAX_BYTES else stream.read(size or MAX_BYTES + 1)
    if max(size, len(data)) > MAX_BYTES:
        raise InputError(
            f"{name}: the file is past the limit of {MAX_BYTES >> 20} MiB. "
            "Write the table as one string of bits, or as PLA."
        )
    return data


def _detect(source: Source) -> str:
    """The format by content; the extension decides only what content cannot."""
    if circuit := circuits.detect(source):
        return circuit
    if source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "xlsx"
    blif.refuse_other_netlists(source)
    text = source.text
    if json_file.SIGNATURE.match(text):
        return "json"
    if "." in text and blif.SIGNATURE.search(text):
        return "blif"
    if "." in text and pla.SIGNATURE.search(text):
        return "pla"
    if ("p" in text or "P" in text) and dimacs.SIGNATURE.search(text):
        return "dimacs"
    if source.suffix == ".truth" and "," not in text:
        return "truth"
    if bit_strings.is_bit_string(text):
        return "bits"
    if formulas.is_expression(text):
        return "expression"
    table_format, expected = tables.detect(source), _BY_SUFFIX.get(source.suffix)
    # Rows of PLA or DIMACS without their header would pass for a table split by blanks.
    if expected and (table_format is None or (table_format == "text" and expected != "json")):
        return expected
    return table_format or "table"
