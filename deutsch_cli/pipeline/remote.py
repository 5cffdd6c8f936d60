"""The pipeline with IBM in its middle: an order is prepared and sent, and concluded later."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from deutsch_cli.backends.ibm.jobs import Jobs, new_submission
from deutsch_cli.backends.ibm.limits import Size, checked_size
from deutsch_cli.backends.ibm.store import Submission
from deutsch_cli.errors import DeutschError
from deutsch_cli.functions import Function
from deutsch_cli.pipeline.experiment import Record, Trial, conclude, prepare_each
from deutsch_cli.pipeline.stored import Request
from deutsch_cli.progress import Update, task
from deutsch_cli.result import Failure, Row
from deutsch_cli.settings import Settings
from deutsch_cli.text import counted, listed

if TYPE_CHECKING:
    from deutsch_cli.backends.ibm.client import Client

# Below this many faultless shots in a control, no test can tell it from noise.
_FEWEST_GOOD_SHOTS = 12


@dataclass
class Part:
    """The rows that go into one job."""

    rows: list[Trial | Failure] = field(default_factory=list)
    size: Size = field(default_factory=Size)

    @property
    def trials(self) -> list[Trial]:
        return [row for row in self.rows if isinstance(row, Trial)]


@dataclass(frozen=True)
class Order:
    """Work that is compiled and checked, and has cost nothing yet."""

    client: "Client"
    backend: Any
    account: str | None
    instance: dict[str, str]
    settings: Settings
    parts: list[Part]
    seconds_left: float | None

    @property
    def trials(self) -> list[Trial]:
        return [trial for part in self.parts for trial in part.trials]

    @property
    def seconds(self) -> float:
        return sum(part.size.seconds for part in self.parts)

    @property
    def hopeless(self) -> list[Trial]:
        """The oracles for which the calibration predicts no signal."""
        shots = self.settings.shots
        return [t for t in self.trials if t.load.signal * shots < _FEWEST_GOOD_SHOTS]


def open_device(
    name: str, account: str | None, instance: str | None, qubits: int
) -> tuple["Client", Any]:
    """The named device if it is running; for `ibm`, the least busy one with enough qubits."""
    from deutsch_cli.backends.ibm.client import Client

    client = Client(account, instance)
    devices = {device.name: device for device in client.devices()}
    if name == "ibm":
        running = [device for device in devices.values() if device.status == "active"]
        if not running:
            raise DeutschError("No device of this instance is running now. Try again later.")
        name = min(running, key=lambda device: (device.qubits < qubits, device.queue)).name
    if name not in devices:
        raise DeutschError(
            f"The instance has no device {name}. Use one of {listed(devices, len(devices))}, "
            "or name another instance with --instance."
        )
    if devices[name].status != "active":
        raise DeutschError(
            f"{name} is not taking jobs: its status is {devices[name].status}. "
            "Try later, or use --backend ibm for the least busy device."
        )
    return client, client.backend(name)


def prepare_order(
    subjects: Sequence[Function | Failure],
    settings: Settings,
    account: str | None,
    instance: str | None,
) -> Order:
    from deutsch_cli.backends.device import Device

    widest = max(0 if isinstance(s, Failure) else s.qubits(settings.kind_for(s)) for s in subjects)
    client, backend = open_device(settings.backend, account, instance, widest)
    settings = replace(settings, backend=backend.name)
    chosen, quota = client.instance, client.quota()
    if quota.exhausted:
        raise DeutschError(
            f"The quota of the instance {chosen['name']} is used up. Wait until it renews, name "
            "another with --instance, or simulate the device with a fake_ backend."
        )
    prepared = prepare_each(subjects, settings, Device(backend.name, backend.target))
    with task("Preparing the oracles", len(subjects)) as update:
        parts = _into_jobs(prepared, settings.shots, backend, update)
    order = Order(client, backend, account, chosen, settings, parts, quota.seconds_left)
    if order.trials and quota.seconds_left is not None and order.seconds > quota.seconds_left:
        raise DeutschError(
            f"This needs about {order.seconds:,.0f} s of QPU time, "
            f"but the quota of {chosen['name']} "
            f"has {quota.seconds_left:,.0f} s left. Use fewer --shots or fewer oracles."
        )
    return order


def send(order: Order, jobs: Jobs, *, batch: bool) -> Iterator[Submission]:
    for part in order.parts:
        rows = [row.record if isinstance(row, Trial) else row for row in part.rows]
        trials, shots = part.trials, order.settings.shots
        circuits = [circuit for trial in trials for circuit in trial.load.circuits]
        title = counted(len(trials), "oracle") if batch else trials[0].record.function.name
        new = new_submission(order.account, order.instance["crn"], order.backend.name, title)
        post = partial(order.client.send, order.backend, circuits, shots, part.size.time_limit)
        yield jobs.send(order.client, new, Request(batch, order.settings, rows).to_text(), post)


def request_of(submission: Submission, jobs: Jobs) -> Request:
    return Request.from_text(jobs.store.request(submission.tag))


def rows_of(submission: Submission, jobs: Jobs) -> list[Row]:
    """The job's rows, after waiting for it if need be. If it gave no counts, each row says why."""
    request = request_of(submission, jobs)
    records = [row for row in request.rows if isinstance(row, Record)]
    widths = [len(bits) for record in records for bits in (record.controls[0], *record.controls)]
    try:
        counts = iter(jobs.counts(submission, widths))
    except DeutschError as error:
        return [Failure.of(r.function, error) if isinstance(r, Record) else r for r in request.rows]
    job = jobs.store.find(submission.tag).job
    return [
        conclude(row, request.settings, [*islice(counts, 1 + len(row.controls))], job)
        if isinstance(row, Record)
        else row
        for row in request.rows
    ]


def _into_jobs(
    rows: Iterator[Trial | Failure], shots: int, backend: Any, update: Update
) -> list[Part]:
    """One job, or as few as IBM's limits allow."""
    parts = [Part()]
    for row in rows:
        size = Size()
        if isinstance(row, Trial):
            try:
                size = checked_size(row.record.function.source, row.load.circuits, shots, backend)
            except DeutschError as error:
                row = Failure.of(row.record.function, error)
        if not (parts[-1].size + size).fits:
            parts.append(Part())
        parts[-1].rows.append(row)
        parts[-1].size += size
        update()
    return parts
