"""Showing results as the options ask, for `run`, `batch` and `jobs result` alike."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from deutsch_cli.commands.options import Options
from deutsch_cli.errors import Status
from deutsch_cli.report.terminal import emit
from deutsch_cli.result import Result, Row
from deutsch_cli.settings import Settings

if TYPE_CHECKING:
    from deutsch_cli.backends.base import Load
    from deutsch_cli.pipeline.experiment import Record


def show_one(
    result: Result, record: "Record", settings: Settings, given: Options, load: "Load | None" = None
) -> Status:
    if given["as_json"]:
        emit(result.to_json())
    else:
        from deutsch_cli.report.single import show_result

        show_result(result, _drawing(load) if load else [])
    if given["plot"]:
        from deutsch_cli.backends.ideal import ideal_distribution
        from deutsch_cli.pipeline.experiment import program_for
        from deutsch_cli.pipeline.oracles import BEST_ORACLES
        from deutsch_cli.report.plots import plot_counts

        # The record's function already has the mask applied.
        program = program_for(record.function, replace(settings, mask=None))
        plot_counts(given["plot"], result, ideal_distribution(program, BEST_ORACLES))
    return result.status


def show_many(rows: Iterable[Row], given: Options) -> Status:
    from deutsch_cli.report.rows import report_rows

    totals = report_rows(rows, as_json=given["as_json"], csv_path=given["csv"])
    if given["plot"]:
        from deutsch_cli.report.plots import plot_totals

        plot_totals(given["plot"], totals)
    return totals.status


def _drawing(load: "Load") -> list[str]:
    from deutsch_cli.report.drawing import text_drawing

    assembly, query = load.assembly, load.assembly.program.query
    if assembly.program.rounds > 1 or assembly.qubits > 10:
        return []
    return text_drawing(assembly.whole(), query.function, query.kind)
