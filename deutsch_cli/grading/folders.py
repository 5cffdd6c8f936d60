"""The students who would be missing from the marks, since nothing in their folders is read."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from deutsch_cli.formats.discovery import find_oracles
from deutsch_cli.text import listed

_HAND_IN = "Hand in a circuit as a .qasm or .qpy file, or a table or a formula as a text file."
_NO_STUDENT = (".", "__")  # as in .git, __MACOSX and __pycache__


def barren_folders(
    paths: Sequence[str], submissions: Sequence[str], readable: Sequence[str]
) -> list[str]:
    """The outermost folders with no `readable` file in them, other than those in a student's own.

    A folder is a student's if a submission lies directly in it, unless it is the class's.
    """
    roots = [path for path in paths if Path(path).is_dir()]
    filled = {folder for file in readable for folder in _around(file)}
    students = {_real(Path(file).parent) for file in submissions}
    if len(roots) == 1:  # the class's folder, unless it is named among other submissions
        students.discard(root := _real(roots[0]))
        filled |= {root} if len(paths) == 1 else set()
    seen = set[str]()

    def search(folder: str) -> Iterator[str]:
        if (real := _real(folder)) not in seen:
            seen.add(real)
            if real not in filled:
                yield folder
            elif real not in students:
                for inner in _subfolders(folder):
                    yield from search(inner)

    return [folder for root in roots for folder in search(root)]


def why_barren(folder: str) -> str:
    names = [os.path.relpath(file, folder) for file in find_oracles([folder]).unknown]
    held = (
        f"only {listed(names, len(names))}, of no kind that is read" if names else "no submission"
    )
    return f"the folder holds {held}. {_HAND_IN}"


def _around(file: str) -> Iterable[str]:
    return map(_real, (Path(file), *Path(file).parents))


def _real(path: str | Path) -> str:
    return os.path.realpath(path)


def _subfolders(folder: str) -> list[str]:
    with suppress(OSError), os.scandir(folder) as entries:
        paths = [entry.path for entry in entries if not entry.name.startswith(_NO_STUDENT)]
        return sorted(filter(os.path.isdir, paths))
    return []
