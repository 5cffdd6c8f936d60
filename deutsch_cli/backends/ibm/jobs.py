"""The life of a job. It is first stored under a unique tag, which finds it whatever fails."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import psutil

from deutsch_cli.backends.ibm.errors import IbmError
from deutsch_cli.backends.ibm.store import FINAL, NOT_SENT, UNKNOWN, JobStore, Submission
from deutsch_cli.errors import DeutschError
from deutsch_cli.progress import task

if TYPE_CHECKING:
    from deutsch_cli.backends.ibm.client import Client

T = TypeVar("T")

_JOBS_A_MINUTE = 5
_MINUTE = 61.0
_SEARCH_PAUSES = (0.0, 1.0, 2.0, 4.0)
_RATE_LIMIT_PAUSES = (5.0, 15.0, 45.0)
_SEARCH_LAG = 24 * 3600  # IBM does not say how soon a job can be found, so allow far too long
_FIRST_POLL, _SLOWEST_POLL = 0.2, 10.0
_PATIENCE = 600.0


class Jobs:
    """The store, kept in step with IBM. Nothing connects until it has to."""

    def __init__(self) -> None:
        self.store = JobStore()
        self._clients: dict[tuple[str | None, str], Client] = {}

    def send(
        self, client: "Client", new: Submission, request: str, post: Callable[[str], str]
    ) -> Submission:
        """Have `post(tag)` create the job, once."""
        self._clients[new.account, new.instance] = client
        self._keep_pace()
        submission = self._resumed(new, request)
        if submission is None:
            submission = replace(new, sent_at=time.time())
            self.store.add(submission, request)
        try:
            return submission if submission.job_id else self._post(submission, post)
        finally:
            self.store.release(submission.tag)

    def refresh(self, submission: Submission) -> Submission:
        """Find the job if its outcome is unknown, cancel any double, and learn its status."""
        recent = time.time() - submission.sent_at <= _SEARCH_LAG
        if submission.status in FINAL and not (submission.repeated and recent):
            return submission
        try:
            submission = self._resolve(submission)
        except IbmError:
            if not submission.job_id:
                raise
        if submission.status in FINAL:
            return submission
        if submission.job_id:
            return self._poll(submission)
        return submission if recent else self.store.set_status(submission, NOT_SENT)

    def refresh_all(self) -> tuple[list[Submission], list[IbmError]]:
        """Every submission, and the faults that left some with their last known status."""
        submissions, faults = [], dict[object, IbmError]()
        with task("Asking IBM"):
            for submission in self.store.all():
                key = (submission.account, submission.instance)
                try:
                    submissions.append(submission if key in faults else self.refresh(submission))
                except IbmError as error:
                    # A job that IBM has forgotten says nothing about the others of its instance.
                    faults[submission.tag if error.code == 404 else key] = error
                    submissions.append(submission)
        return submissions, list(faults.values())

    def cancel(self, submission: Submission) -> Submission:
        submission = self.refresh(submission)
        if submission.status == "CANCELLED":
            return submission
        if submission.status in FINAL:
            raise DeutschError(
                f"Job {submission.job.id} has already ended as {submission.status}, so there is "
                "nothing to cancel."
            )
        self._client(submission).cancel(_id_of(submission))
        return self.store.set_status(submission, "CANCELLED")

    def counts(self, submission: Submission, widths: list[int]) -> list[dict[str, int]]:
        """The counts of each circuit, with outcomes of these widths: kept, or else waited for."""
        if (kept := self.store.counts(submission.tag)) is not None:
            return kept
        submission = self._wait(submission)
        job = _id_of(submission)
        if submission.status == "CANCELLED":
            raise DeutschError(f"Job {job} was cancelled, and has no result. Run the oracle again.")
        if submission.status == "ERROR":
            raise DeutschError(
                f"Job {job} failed at IBM: {submission.reason}. Run it again, "
                "perhaps on another device."
            )
        counts = _patiently(submission, lambda: self._client(submission).counts(job))
        if [{len(outcome) for outcome in each} for each in counts] != [{w} for w in widths]:
            raise DeutschError(
                f"Job {job} is done, but its result is empty or incomplete. "
                f"Try `deutsch jobs result {job}` later, before you pay for another run."
            )
        self.store.keep_counts(submission.tag, counts)
        return counts

    def _resumed(self, new: Submission, request: str) -> Submission | None:
        """An interrupted attempt at the same job. Under its tag, a double would be found."""
        for old in self.store.unanswered(new.instance, request):
            abandoned = not (old.sender and psutil.pid_exists(old.sender))
            if abandoned and (claimed := self.store.claim(old)):
                return self._resolve(claimed)
        return None

    def _post(self, submission: Submission, post: Callable[[str], str]) -> Submission:
        try:
            job = _within_rate_limit(lambda: post(submission.tag))
        except IbmError as error:
            if error.refused and not submission.repeated:
                self.store.set_status(submission, NOT_SENT, str(error))
            if error.refused:
                raise
            return self._search(submission, error)
        submission = self.store.attach(submission.tag, job)
        with suppress(IbmError):
            self._resolve(submission, also=job)
        return submission

    def _search(self, submission: Submission, fault: IbmError) -> Submission:
        """After a fault in sending, look for the job that IBM may have made all the same."""
        with task("Looking for the job"):
            for pause in _SEARCH_PAUSES:
                time.sleep(pause)
                with suppress(IbmError):
                    if (submission := self._resolve(submission)).job_id:
                        return submission
        raise DeutschError(
            f"{fault} IBM may still have taken the job, so it was not sent again. "
            f"`deutsch jobs list` keeps looking for it, as {submission.tag}."
        )

    def _resolve(self, submission: Submission, also: str | None = None) -> Submission:
        """Keep one job with the tag (if none is kept yet, the furthest along); cancel the rest."""
        client = self._client(submission)
        found = [*client.tagged(submission.tag, submission.instance), *filter(None, [also])]
        others = {job: client.status(job) for job in found if job != submission.job_id}
        if others and not submission.job_id:
            order = {"DONE": 0, "RUNNING": 1, "ERROR": 3, "CANCELLED": 3}
            best = min(others, key=lambda job: order.get(others[job], 2))
            submission = self.store.attach(submission.tag, best)
        for job, status in others.items():
            if job != submission.job_id and status not in FINAL:
                client.cancel(job)
        return submission

    def _poll(self, submission: Submission) -> Submission:
        client, job = self._client(submission), _id_of(submission)
        status = client.status(job)
        reason = client.failure(job) if status == "ERROR" else None
        return self.store.set_status(submission, status, reason)

    def _wait(self, submission: Submission) -> Submission:
        submission = _patiently(submission, lambda: self.refresh(submission))
        pause = _FIRST_POLL
        with task(f"Job {_id_of(submission)}") as update:
            while submission.status not in FINAL:
                update(0, f"Job {submission.job_id} is {submission.status} on {submission.backend}")
                time.sleep(pause)
                pause = min(1.5 * pause, _SLOWEST_POLL)
                submission = _patiently(submission, partial(self.refresh, submission))
        return submission

    def _keep_pace(self) -> None:
        while len(recent := self.store.sent_since(time.time() - _MINUTE)) >= _JOBS_A_MINUTE:
            with task(f"Waiting, since IBM takes {_JOBS_A_MINUTE} jobs a minute"):
                time.sleep(min(_MINUTE, max(0, recent[-_JOBS_A_MINUTE] + _MINUTE - time.time())))

    def _client(self, submission: Submission) -> "Client":
        from deutsch_cli.backends.ibm.client import Client

        key = (submission.account, submission.instance)
        if key not in self._clients:
            self._clients[key] = Client(*key)
        return self._clients[key]


def new_submission(account: str | None, instance: str, backend: str, title: str) -> Submission:
    tag = f"deutsch-{os.urandom(8).hex()}"
    return Submission(tag, time.time(), os.getpid(), account, instance, backend, title)


def _id_of(submission: Submission) -> str:
    if submission.status == UNKNOWN:
        raise DeutschError(
            f"IBM shows no job for {submission.tag} so far. It was probably never received. "
            "Ask again later, or repeat the command, which cancels any double that shows."
        )
    if submission.job_id is None:
        raise DeutschError(f"{submission.tag} never became a job at IBM. Run the oracle again.")
    return submission.job_id


def _within_rate_limit(post: Callable[[], str]) -> str:
    """A 429 means that no job was made, so this one refusal is safe to try again."""
    for pause in _RATE_LIMIT_PAUSES:
        try:
            return post()
        except IbmError as error:
            if error.code != 429:
                raise
        with task("Waiting, since IBM asks for a pause"):
            time.sleep(pause)
    return post()


def _patiently(submission: Submission, ask: Callable[[], T]) -> T:
    """Ask until there is an answer, through faults that may pass."""
    deadline, pause = time.monotonic() + _PATIENCE, _FIRST_POLL
    while True:
        try:
            return ask()
        except IbmError as error:
            if (error.refused and error.code != 429) or time.monotonic() > deadline:
                raise DeutschError(
                    f"{error} The job is not lost: `deutsch jobs result "
                    f"{submission.job.id}` fetches it."
                ) from None
        with task("No answer from IBM; trying again"):
            time.sleep(pause := min(2 * pause, _SLOWEST_POLL))
