"""The oracle files of a batch, and what to say of those that were passed over."""

from collections.abc import Sequence
from pathlib import Path

from deutsch_cli.errors import InputError
from deutsch_cli.formats.discovery import MORE_SUFFIXES, SUFFIXES, Found
from deutsch_cli.text import counted


def skipped_notes(found: Found) -> list[str]:
    if not found.skipped:
        return []
    kinds = (f"'*{Path(file).suffix}'" for file in found.readable)
    return [
        f"Skipped {counted(found.skipped, 'file')}: hidden, a README, or of another kind. "
        f"--include {min(kinds, default='GLOB')} takes more."
    ]


def required_files(found: Found, paths: Sequence[str]) -> list[str]:
    if not found.files:
        raise InputError(
            f"{', '.join(paths)}: no oracle file was found. Name a file, or a directory with "
            f"files that end in {' '.join(SUFFIXES + MORE_SUFFIXES)}."
        )
    return found.files
