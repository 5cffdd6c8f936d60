"""The rows of a batch, as they come: a table or JSON lines, a spreadsheet, and the totals."""

import csv
import io
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from deutsch_cli.errors import Status
from deutsch_cli.files import writing
from deutsch_cli.report.terminal import clipped, emit, note, paragraph, say, verdict_style, width
from deutsch_cli.result import Failure, Row
from deutsch_cli.text import counted, printable

CSV_COLUMNS = (
    *("source", "name", "column", "inputs", "verdict", "answer", "truth", "status", "algorithm"),
    *("kind", "backend", "shots", "all_zeros", "qubits", "depth", "two_qubit_gates", "method"),
    *("queries", "job", "error"),
)


@dataclass
class Totals:
    """How many rows had each verdict, for each number of inputs; 0 inputs stands for an error."""

    verdicts: Counter[tuple[int, str]] = field(default_factory=Counter)
    statuses: set[Status] = field(default_factory=set)

    def add(self, row: Row) -> None:
        if isinstance(row, Failure):
            self.verdicts[0, "error"] += 1
        else:
            self.verdicts[len(row.oracle.inputs), row.verdict] += 1
        self.statuses.add(row.status)

    @property
    def status(self) -> Status:
        return min(self.statuses - {Status.OK}, default=Status.OK)

    def __str__(self) -> str:
        totals = Counter[str]()
        for (_, verdict), count in self.verdicts.items():
            totals[verdict] += count
        parts = ", ".join(f"{count:,} {verdict}" for verdict, count in totals.most_common())
        return f"{counted(totals.total(), 'oracle')}: {parts}" if parts else "No oracle finished"


def report_rows(rows: Iterable[Row], *, as_json: bool, csv_path: Path | None) -> Totals:
    """Show each row at once. If Ctrl-C comes, the spreadsheet still gets the finished ones."""
    totals, stopped = Totals(), None
    with ExitStack() as stack:
        sheet = None
        if csv_path:
            text = io.TextIOWrapper(stack.enter_context(writing(csv_path)), "utf-8", newline="")
            sheet = csv.DictWriter(stack.enter_context(text), CSV_COLUMNS)
            sheet.writeheader()
        try:
            for row in rows:
                if sheet:
                    sheet.writerow({name: _inert(value) for name, value in _cells(row).items()})
                if as_json:
                    emit(row.to_json())
                else:
                    _show_row(row, first=not totals.statuses)
                totals.add(row)
        except (KeyboardInterrupt, BrokenPipeError) as error:
            stopped = error
    if isinstance(stopped, KeyboardInterrupt):
        note(f"Stopped. {totals}.")
    if stopped:
        raise stopped
    if not as_json:
        say()
        paragraph(str(totals), "bold")
    return totals


def is_results_file(path: Path) -> bool:
    """Is this a spreadsheet that an earlier batch wrote?"""
    with path.open("rb") as stream:
        return stream.readline(1024).startswith(",".join(CSV_COLUMNS[:5]).encode())


def _show_row(row: Row, *, first: bool) -> None:
    room = min(60, width() - 44)
    if first:
        say((f"{'File':{room}}  {'Output':12}  Inputs  Verdict", "dim"))
    oracle = row if isinstance(row, Failure) else row.oracle
    file, column = clipped(oracle.source, room, keep_end=True), clipped(oracle.column or "", 12)
    place = f"{file:{room}}  {column:12}"
    if isinstance(row, Failure):
        say(f"{place}  {'':6}  ", ("error", verdict_style("error")))
        paragraph(row.error.removeprefix(row.source).lstrip(":, "), "dim", indent=2)
    else:
        verdict = (row.verdict, verdict_style(row.verdict))
        say(f"{place}  {len(row.oracle.inputs):6}  ", verdict, f" {row.answer or ''}")


def _cells(row: Row) -> dict[str, object]:
    if isinstance(row, Failure):
        return {**vars(row), "status": int(row.status), "verdict": "error"}
    cells = {**vars(row), **vars(row.oracle), **vars(row.circuit)} | {
        "inputs": len(row.oracle.inputs),
        "status": int(row.status),
        "all_zeros": sum(count for bits, count in row.counts.items() if "1" not in bits),
        "job": row.job and row.job.id,
    }
    return {name: cells.get(name) for name in CSV_COLUMNS}


def _inert(value: object) -> object:
    """Text that a spreadsheet will not run as a formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
