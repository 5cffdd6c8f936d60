"""The calls to qiskit-ibm-runtime. The client finds the credentials by itself."""

import logging
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, TypeVar

from qiskit import QuantumCircuit
from qiskit_ibm_runtime import QiskitRuntimeService
from qiskit_ibm_runtime.accounts import AccountNotFoundError
from qiskit_ibm_runtime.exceptions import (
    IBMInputValueError,
    IBMNotAuthorizedError,
    RuntimeJobNotFound,
)
from qiskit_ibm_runtime.executor_sampler import Sampler
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from deutsch_cli.algorithms.circuits import REGISTER
from deutsch_cli.backends.ibm.errors import IbmError, NoAccountError

T = TypeVar("T")

_CALL_SECONDS = 120
_SEND_SECONDS = 900
_BAD_KEY = (
    "IBM does not accept the API key. Create a new one at quantum.cloud.ibm.com, and save it with "
    "QiskitRuntimeService.save_account(..., overwrite=True) or in QISKIT_IBM_TOKEN."
)


@dataclass(frozen=True)
class DeviceStatus:
    name: str
    qubits: int
    status: str
    queue: int


@dataclass(frozen=True)
class Quota:
    exhausted: bool
    seconds_left: float | None


class Client:
    """One account. Without an instance, given here or saved with it, only free ones are used."""

    def __init__(self, account: str | None = None, instance: str | None = None) -> None:
        # What the libraries would log or warn of is checked here, and said in our own words.
        for name in ("qiskit_ibm_runtime", "ibm_cloud_sdk_core", "urllib3"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        warnings.filterwarnings("ignore", module="qiskit_ibm_runtime")
        self._service: Any = None
        self._jobs: dict[str, Any] = {}
        self._service = self._call(
            "sign in",
            lambda: QiskitRuntimeService(
                name=account, instance=instance, plans_preference=["open"]
            ),
        )

    def devices(self) -> list[DeviceStatus]:
        def fetch() -> list[DeviceStatus]:
            found = [(backend, backend.status()) for backend in self._service.backends()]
            return [
                DeviceStatus(
                    b.name,
                    b.num_qubits,
                    s.status_msg if s.operational else "offline",
                    s.pending_jobs,
                )
                for b, s in found
            ]

        # The client hides a failure to list them, and returns an empty list.
        if not (devices := self._call("list the devices", fetch)):
            raise IbmError(
                "IBM gave no list of devices: the service is failing, or the instance has none. "
                "Try again later, or name another with --instance."
            )
        return devices

    def backend(self, name: str) -> Any:
        """The device, with its calibration fetched. Its instance becomes the active one."""
        backend = self._call(f"load {name}", lambda: self._service.backend(name))
        self._call(f"load the calibration of {name}", lambda: backend.target)
        return backend

    @property
    def instance(self) -> dict[str, str]:
        """The `crn`, `name` and `plan` of the active instance."""
        crn = self._service.active_instance()
        return next(dict(each) for each in self._service.instances() if each["crn"] == crn)

    def quota(self) -> Quota:
        usage = self._call("read the quota", self._service.usage)
        return Quota(bool(usage.get("usage_limit_reached")), usage.get("usage_remaining_seconds"))

    def send(
        self, backend: Any, circuits: Sequence[QuantumCircuit], shots: int, seconds: int, tag: str
    ) -> str:
        """Post one job, once, and return its id."""
        # Left alone, the client repeats the POST after a 5xx, and each repeat may be another job.
        # A plain Retry repeats only what is safe to repeat.
        retry = Retry(total=3, backoff_factor=0.5, status_forcelist=(500, 502, 503, 504))
        for scheme in ("http://", "https://"):
            backend._api_client._session.mount(scheme, HTTPAdapter(max_retries=retry))
        sampler = Sampler(mode=backend)
        sampler.options.dynamical_decoupling.enable = True
        sampler.options.max_execution_time = seconds
        sampler.options.environment.job_tags = ["deutsch", tag]
        job = self._call("send the job", lambda: sampler.run(circuits, shots=shots), _SEND_SECONDS)
        self._jobs[job.job_id()] = job
        return str(job.job_id())

    def tagged(self, tag: str, instance: str) -> list[str]:
        """The ids of the jobs with this tag, the oldest first. A new job may not show yet."""
        found = self._call(
            "search for the job",
            lambda: self._service.jobs(
                job_tags=[tag], instance=instance, limit=50, descending=False
            ),
        )
        own = {job.job_id(): job for job in found if tag in (job.tags or ())}
        self._jobs |= own
        return list(own)

    def status(self, job: str) -> str:
        return str(self._call(f"ask after job {job}", lambda: self._job(job).status()))

    def failure(self, job: str) -> str:
        """IBM's reason why the job failed."""
        reason = self._call(f"ask after job {job}", lambda: self._job(job).error_message())
        return self._without_key(str(reason or "no reason was given"))

    def cancel(self, job: str) -> None:
        self._call(f"cancel job {job}", lambda: self._job(job).cancel())

    def counts(self, job: str) -> list[dict[str, int]]:
        """The counts of each circuit of a job that is done; none if IBM has no result."""

        def fetch() -> list[dict[str, int]]:
            results = self._job(job).result() or ()
            return [dict(sorted(each.data[REGISTER].get_counts().items())) for each in results]

        return self._call(f"fetch the result of job {job}", fetch, _SEND_SECONDS)

    def _job(self, job: str) -> Any:
        if job not in self._jobs:
            self._jobs[job] = self._service.job(job)
        return self._jobs[job]

    def _call(self, doing: str, call: Callable[[], T], seconds: float = _CALL_SECONDS) -> T:
        """The client sets no read time-out, so each call runs in a thread that can be abandoned."""
        outcome: Future[T] = Future()

        def work() -> None:
            try:
                outcome.set_result(call())
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=work, daemon=True).start()
        try:
            return outcome.result(seconds)
        except Exception as error:
            raise self._explained(doing, error) from None

    def _explained(self, doing: str, error: Exception) -> IbmError:
        if isinstance(error, AccountNotFoundError):
            return NoAccountError(
                "No IBM Quantum account was found, or none by that name. Save one with "
                "QiskitRuntimeService.save_account(), or set QISKIT_IBM_TOKEN. "
                "--backend fake_kingston needs no account.",
                401,
            )
        code = next(_http_codes(error), None)
        signing_in = self._service is None
        if isinstance(error, IBMNotAuthorizedError) or (signing_in and code in (400, 401, 403)):
            return IbmError(_BAD_KEY, 401)
        if signing_in and isinstance(error, IBMInputValueError):
            free = "No matching instances" in str(error)
            cause = "no instance on the free plan" if free else "no such instance"
            return IbmError(f"The account has {cause}. Name one that it has with --instance.", 404)
        if isinstance(error, RuntimeJobNotFound):
            return IbmError(f"Could not {doing}: IBM does not know it. Check the account.", 404)
        if code is None and not any(isinstance(each, OSError) for each in _causes(error)):
            detail = type(error).__name__ if signing_in else self._without_key(str(error))
            return IbmError(f"Could not {doing} ({detail}). Try again later.")
        if code is None or code >= 500:
            cause = f"IBM's service is failing (HTTP {code})" if code else "IBM did not answer"
            return IbmError(f"Could not {doing}: {cause}. Check the network, or try later.", code)
        detail = "" if signing_in else f": {self._without_key(str(error))}"
        return IbmError(f"Could not {doing}: IBM refused (HTTP {code}{detail}).", code)

    def _without_key(self, text: str) -> str:
        """Text from the server, which might repeat what it was sent."""
        key = self._service.active_account()["token"]
        return " ".join(text.replace(key, "***").split())[:400].strip("'\". ")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """The client wraps each fault in an error that names another, so look beneath it."""
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def _http_codes(error: Exception) -> Iterator[int]:
    for cause in _causes(error):
        for holder in (cause, getattr(cause, "response", None)):
            if isinstance(code := getattr(holder, "status_code", None), int) and code > 0:
                yield code
