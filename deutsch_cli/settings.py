"""The choices that decide an experiment."""

import re
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from deutsch_cli.errors import InputError
from deutsch_cli.functions import Function, Kind

MAX_SHOTS = 10_000_000
_TYPES: dict[str, Any] = {"algorithm": str, "backend": str, "mask": str | None, "shots": Integral}
_TYPES |= dict.fromkeys(("seed", "ancillas", "rounds"), Integral | None)


@dataclass(frozen=True)
class Settings:
    """Each field is the command-line option of the same name."""

    algorithm: str = "deutsch-jozsa"
    kind: Kind | None = None
    backend: str = "aer"
    shots: int = 1024
    seed: int | None = None
    compile: bool = False
    ancillas: int | None = None
    rounds: int | None = None
    mask: str | None = None

    def __post_init__(self) -> None:
        if self.kind not in (None, "xor", "phase"):
            raise InputError(f"There is no kind of oracle called {self.kind}. Use xor or phase.")
        for name, kind in _TYPES.items():
            if not isinstance(value := getattr(self, name), kind):
                wanted = "text" if isinstance("", kind) else "a whole number"
                raise InputError(f"{name} cannot be {value!r}. Give {wanted}.")
        if not re.fullmatch(r"aer|ibm|(fake|ibm)_\w+", self.backend):
            raise InputError(
                f"There is no backend {self.backend}. Use aer, "
                "or one that `deutsch backends` lists."
            )
        if not 1 <= self.shots <= MAX_SHOTS:
            raise InputError(f"--shots {self.shots} is out of range. Use 1 to {MAX_SHOTS:,}.")
        for name in ("seed", "ancillas", "rounds"):
            if (getattr(self, name) or 0) < 0:
                raise InputError(f"--{name} cannot be negative. Use 0 or more.")
        if self.rounds is not None and self.algorithm != "grover":
            raise InputError("--rounds is only for Grover's search. Add --algorithm grover.")

    def kind_for(self, function: Function) -> Kind:
        return self.kind or function.default_kind

    @property
    def on_ibm(self) -> bool:
        return self.backend == "ibm" or self.backend.startswith("ibm_")
