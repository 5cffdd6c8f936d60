"""Whether a circuit is a table's oracle."""

from deutsch_cli.functions import Function, Kind
from deutsch_cli.report.single import kind_name
from deutsch_cli.report.terminal import paragraph, verdict_style
from deutsch_cli.result import Json, OracleName
from deutsch_cli.text import SCHEMA
from deutsch_cli.verification.verify import Mismatch


def check_json(function: Function, kind: Kind, mismatch: Mismatch | None) -> Json:
    return {
        "schema": SCHEMA,
        "oracle": OracleName.of(function).to_json(),
        "kind": kind,
        "matches": mismatch is None,
        "mismatch": mismatch and vars(mismatch),
    }


def show_check(path: str, function: Function, kind: Kind, mismatch: Mismatch | None) -> None:
    oracle = f"the {kind_name(kind)} oracle of {function.name}"
    if mismatch:
        paragraph(f"{path} is not {oracle}", verdict_style("error"))
        paragraph(f"At input {mismatch.input}, {mismatch.reason}.")
    else:
        paragraph(f"{path} is {oracle}", verdict_style("matches"))
