"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from deutsch_cli.errors import DeutschError, InputError


def require_writable(path: Path, suffixes: tuple[str, ...] = ()) -> None:
    """Refuse a place that cannot take the file, before any work is done for it."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: this kind of file cannot be written. Use {', '.join(suffixes)}.")
    if path.is_dir():
        raise InputError(f"{path}: this is a directory. Name a file.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Create it first.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise DeutschError(f"{path}: there is no permission to write it. Choose another place.")


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content replaces the file only if the block ends without an error."""
    # A device or a pipe, such as /dev/stdout, cannot be replaced, and is written as it is.
    special = path.exists() and not path.is_file()
    real = path.resolve()
    draft = path if special else real.with_name(f".{real.name[:100]}.{os.getpid()}.part")
    try:
        with draft.open("wb") as stream:
            yield stream
        if not special:
            draft.replace(real)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DeutschError(
            f"{path}: it could not be written ({error.strerror}). Check the disk and the folder."
        ) from None
    finally:
        if not special:
            with suppress(OSError):
                draft.unlink()
