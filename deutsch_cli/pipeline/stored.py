"""What a job at IBM was asked for, as the text that the job store keeps.

Every field is spelt out here, since stored text must open in each later release.
"""

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deutsch_cli.errors import Status
from deutsch_cli.functions import BooleanFunction, Kind
from deutsch_cli.pipeline.experiment import Record
from deutsch_cli.result import Cost, Failure, Json
from deutsch_cli.settings import Settings

_SETTINGS = ("algorithm", "kind", "backend", "shots", "seed", "ancillas", "rounds", "mask")
_COST = ("qubits", "depth", "two_qubit_gates", "method", "ancillas")


@dataclass(frozen=True)
class Request:
    """The rows of one job, in order. Each record has its circuit, then one for each control."""

    batch: bool
    settings: Settings
    rows: Sequence[Record | Failure]

    def to_text(self) -> str:
        settings = {name: getattr(self.settings, name) for name in _SETTINGS}
        rows = [_write_row(row) for row in self.rows]
        return json.dumps({"batch": self.batch, "settings": settings, "rows": rows})

    @classmethod
    def from_text(cls, text: str) -> "Request":
        stored = json.loads(text)
        rows = [_read_row(row, stored["settings"]["kind"]) for row in stored["rows"]]
        return cls(stored["batch"], Settings(**stored["settings"]), rows)


def _write_row(row: Record | Failure) -> Json:
    if isinstance(row, Failure):
        return {
            "source": row.source,
            "column": row.column,
            "error": row.error,
            "status": row.status,
        }
    function = row.function.tabulated("A job at IBM")
    return {
        "source": function.source,
        "name": function.name,
        "inputs": function.inputs,
        "outputs": function.outputs,
        "table": base64.b64encode(zlib.compress(np.packbits(function.table).tobytes())).decode(),
        "cost": {name: getattr(row.cost, name) for name in _COST},
        "controls": row.controls,
        "rounds": row.rounds,
        "assumed": dict(row.assumed),
    }


def _read_row(row: Json, kind: Kind) -> Record | Failure:
    if "error" in row:
        return Failure(row["source"], row["column"], row["error"], Status(row["status"]))
    inputs, outputs = tuple(row["inputs"]), tuple(row["outputs"])
    packed = np.frombuffer(zlib.decompress(base64.b64decode(row["table"])), dtype=np.uint8)
    table = np.unpackbits(packed, count=len(outputs) << len(inputs)).reshape(len(outputs), -1)
    function = BooleanFunction(inputs, outputs, table, row["name"], row["source"])
    return Record(
        function, kind, Cost(**row["cost"]), tuple(row["controls"]), row["rounds"], row["assumed"]
    )
