"""Finding oracle files: in directories, and among the shipped examples."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from deutsch_cli.formats import pla
from deutsch_cli.formats.decoding import decode

SUFFIXES = (
    *(".json", ".pla", ".csv", ".tsv", ".txt", ".md"),
    *(".cmp", ".xlsx", ".truth", ".cnf", ".dimacs"),
)


@dataclass
class Found:
    """The oracle files under some paths, in path order, and how many files were passed over."""

    files: list[str] = field(default_factory=list)
    skipped: int = 0


def find_oracles(paths: Iterable[str]) -> Found:
    """Search directories recursively. A path that names no directory is taken as it is."""
    found, entered = Found(), set[str]()
    for path in paths:
        if Path(path).is_dir():
            found.files += _search(path, found, entered)
        else:
            found.files.append(path)
    unique = {os.path.normpath(file): file for file in reversed(found.files)}
    found.files = [unique[key] for key in sorted(unique, key=lambda key: key.replace(os.sep, "\0"))]
    return found


def shipped_example(name: str) -> Path | None:
    """The example that a bare name stands for, unless a file here has that name."""
    if Path(name).name != name or os.path.lexists(name):
        return None
    package = Path(__file__).parent.parent
    root = package / "shipped" if (package / "shipped").is_dir() else package.parent
    examples = (root / folder / name for folder in ("oracles", "docs/examples"))
    return next((path for path in examples if os.path.isfile(path)), None)  # noqa: PTH113


def _search(folder: str, found: Found, entered: set[str]) -> Iterator[str]:
    real = os.path.realpath(folder)
    if real in entered:
        return
    entered.add(real)
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: (entry.is_symlink(), entry.name))
    except OSError:
        yield folder  # reading it fails too, and that gives the folder a row with the cause
        return
    for entry in entries:
        if entry.name.startswith((".", "~$")):
            found.skipped += 1
        elif os.path.isdir(entry):  # noqa: PTH112 - unlike entry.is_dir, false for a link loop
            yield from _search(entry.path, found, entered)
        elif _is_oracle(Path(entry)):
            yield entry.path
        else:
            found.skipped += 1


def _is_oracle(path: Path) -> bool:
    if path.name.lower().startswith("readme") or (path.exists() and not path.is_file()):
        return False
    if path.suffix:
        return path.suffix.lower() in SUFFIXES
    try:
        with path.open("rb") as stream:
            decoded = decode(stream.read(1 << 16))
    except OSError:
        return False
    return bool(decoded and pla.SIGNATURE.search(decoded[0]))
