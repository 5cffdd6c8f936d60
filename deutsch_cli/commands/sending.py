"""The conversation around a job at IBM: what it will cost, whether to send it, how to get it."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click

from deutsch_cli.algorithms import algorithm_named
from deutsch_cli.backends.ibm.jobs import Jobs
from deutsch_cli.backends.ibm.store import Submission
from deutsch_cli.commands import results
from deutsch_cli.commands.options import Options
from deutsch_cli.errors import DeutschError, InputError, Status
from deutsch_cli.functions import Function
from deutsch_cli.pipeline import remote
from deutsch_cli.pipeline.experiment import Record
from deutsch_cli.report.terminal import emit, note, say
from deutsch_cli.result import Failure
from deutsch_cli.settings import Settings
from deutsch_cli.text import counted, listed


def run_on_ibm(
    subjects: Sequence[Function | Failure],
    settings: Settings,
    given: Options,
    *,
    batch: bool,
) -> Status:
    order = remote.prepare_order(subjects, settings, given["account"], given["instance"])
    failures = [row for part in order.parts for row in part.rows if isinstance(row, Failure)]
    if not order.trials:
        return results.show_many(failures, given) if batch else _fail(failures[0])
    _describe(order, failures)
    _confirm(given)
    jobs, sent = Jobs(), list[Submission]()
    with _leaving(sent):
        for submission in remote.send(order, jobs, batch=batch):
            sent.append(submission)
            if not given["no_wait"]:
                note(f"Sent job {submission.job_id}. Ctrl-C leaves it running.")
            elif given["as_json"]:
                emit(submission.job.to_json())
            else:
                say(f"Sent job {submission.job_id} to {submission.backend}.")
    if given["no_wait"]:
        _say_how_to_fetch(sent)
        return min((failure.status for failure in failures), default=Status.OK)
    return show_jobs(sent, jobs, given)


def show_jobs(sent: Sequence[Submission], jobs: Jobs, given: Options) -> Status:
    """Wait for the jobs of one command, and print what it would have printed."""
    request = remote.request_of(sent[0], jobs)
    with _leaving(sent):
        rows = (row for submission in sent for row in remote.rows_of(submission, jobs))
        if request.batch:
            return results.show_many(rows, given)
        row, record = next(rows), request.rows[0]
    if isinstance(row, Failure):
        return _fail(row)
    assert isinstance(record, Record)  # only a record can have given a result
    if given.get("csv"):
        note("--csv is for the job of a batch, and this one is from `run`.")
    return results.show_one(row, record, request.settings, given)


def _fail(row: Failure) -> Status:
    raise (InputError if row.status == Status.BAD_INPUT else DeutschError)(row.error)


def _describe(order: remote.Order, failures: Sequence[Failure]) -> None:
    trials, settings = order.trials, order.settings
    circuits = sum(len(trial.load.circuits) for trial in trials)
    gates = max(trial.record.cost.two_qubit_gates or 0 for trial in trials)
    left = "no limit is set" if order.seconds_left is None else f"{order.seconds_left:,.0f} s left"
    lines = {
        "Device": settings.backend,
        "Instance": f"{order.instance['name']} ({order.instance['plan']} plan)",
        "Work": f"{counted(len(order.parts), 'job')}: {counted(circuits, 'circuit')} with the "
        f"controls, {counted(settings.shots, 'shot')} each",
        "Gates": f"{counted(gates, 'two-qubit gate')}{' in the largest' * (len(trials) > 1)}",
        "QPU time": f"about {order.seconds:,.1f} s",
        "Quota": left,
    }
    for label, text in lines.items():
        note(f"{label:10}{text}", "")
    for failure in failures:
        note(f"Left out: {failure.error}", "yellow")
    for function in (trial.record.function for trial in trials):
        if broken := algorithm_named(settings.algorithm).broken_promise(function):
            note(f"Warning: {function.name} can give no verdict, as it is {broken}.", "yellow")
    if hopeless := order.hopeless:
        names = listed((trial.record.function.name for trial in hopeless), len(hopeless))
        note(
            f"Warning: the calibration predicts no signal for {names}, so expect inconclusive. "
            "--kind phase, more --shots or a smaller function may help.",
            "yellow",
        )


def _confirm(given: Options) -> None:
    if given["yes"]:
        return
    if not sys.stdin.isatty():
        raise InputError("Nothing was sent: there is no terminal to ask on. Add --yes to send it.")
    if not click.confirm("Send it?", err=True):
        raise DeutschError("Nothing was sent.")


@contextmanager
def _leaving(sent: Sequence[Submission]) -> Iterator[None]:
    """However the block is left early, say where the jobs are."""
    try:
        yield
    except KeyboardInterrupt:
        note("Stopped. Any job that was sent goes on, and `deutsch jobs list` shows it.", "")
        _say_how_to_fetch(sent)
        raise
    except DeutschError:
        _say_how_to_fetch(sent)
        raise


def _say_how_to_fetch(sent: Sequence[Submission]) -> None:
    for submission in sent:
        note(f"Fetch it with: deutsch jobs result {submission.job.id}", "")
