"""The life of a job. It is first stored under a unique tag, which finds it whatever fails."""

import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from deutsch_cli.backends.ibm.errors import IbmError, JobGoneError
from deutsch_cli.backends.ibm.store import FINAL, GONE, NOT_SENT, UNKNOWN, JobStore, Submission
from deutsch_cli.errors import DeutschError
from deutsch_cli.progress import task

if TYPE_CHECKING:
    from deutsch_cli.backends.ibm.client import Client

T = TypeVar("T")
Post = Callable[[Sequence[str]], str]  # creates a job with these tags, and returns its id

_JOBS_A_MINUTE = 5
_MINUTE = 61.0
_SEARCH_PAUSES = (0.0, 1.0, 2.0, 4.0)
_RATE_LIMIT_PAUSES = (5.0, 15.0, 45.0)
_SEARCH_LAG = 24 * 3600  # IBM does not say how soon a job can be found, so allow far too long
_FIRST_POLL, _SLOWEST_POLL = 0.2, 10.0
_PATIENCE = 600.0
_NO_LONGER = "IBM no longer has it"
_ATTEMPT = "attempt-"  # with its number, a second tag. A job without one is a first attempt


class Jobs:
    """The store, kept in step with IBM. Nothing connects until it has to."""

    def __init__(self) -> None:
        self.store = JobStore()
        self._clients: dict[tuple[str | None, str | None], Client] = {}
        self._held: list[str] = []  # the tags that this process is the sender of

    def client(self, account: str | None, instance: str | None) -> "Client":
        from deutsch_cli.backends.ibm.client import Client

        if (account, instance) not in self._clients:
            client = self._clients[account, instance] = Client(account, instance)
            if len(usable := client.usable_instances) == 1:
                self._clients[account, usable[0]] = client
        return self._clients[account, instance]

    def abandoned(self) -> list[Submission]:
        """The submissions of commands that were cut short while sending."""
        unfinished = self.store.unfinished(since=time.time() - _SEARCH_LAG)
        return [submission for submission in unfinished if not submission.being_sent]

    @contextmanager
    def sending(self, taken_over: Sequence[Submission]) -> Iterator[None]:
        """The sending of one command. Unless the block reaches its end, a repeat resumes it."""
        self._held = []
        try:
            yield
            if tags := [*self._held, *(submission.tag for submission in taken_over)]:
                self.store.finish(tags)
        finally:
            for tag in self._held:
                self.store.release(tag)

    def send(self, new: Submission, request: str, post: Post) -> Submission:
        """Have `post` create the job, once."""
        self._keep_pace()
        new = replace(new, sent_at=time.time())
        self.store.add(new, request)
        self._held.append(new.tag)
        return self._post(new, new.backend, request, post)

    def repeat(self, old: Submission, backend: str, request: str, post: Post) -> Submission:
        """Take over an unanswered job, or else post again under its tag, which finds a double."""
        self._keep_pace()
        if not (claimed := self.store.claim(old)):
            raise DeutschError(
                f"Another command is sending {old.tag} again, so this one did not. "
                "`deutsch jobs list` shows it."
            )
        self._held.append(old.tag)
        claimed = self._resolve(claimed)
        return claimed if claimed.job_id else self._post(claimed, backend, request, post)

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
                    faults[key] = error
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
        if submission.status != GONE:
            self._client(submission).cancel(_id_of(submission))
        return self.store.set_status(submission, "CANCELLED", submission.reason)

    def wait(self, submission: Submission) -> Submission:
        """The submission once its job is done. If it ends in any other way, the error says why."""
        if self.store.counts(submission.tag) is not None:
            return self.store.find(submission.tag)
        submission = _patiently(submission, lambda: self.refresh(submission))
        pause = _FIRST_POLL
        with task(f"Job {_id_of(submission)}") as update:
            while submission.status not in (*FINAL, GONE):
                update(0, f"Job {submission.job_id} is {submission.status} on {submission.backend}")
                time.sleep(pause)
                pause = min(1.5 * pause, _SLOWEST_POLL)
                submission = _patiently(submission, partial(self.refresh, submission))
        if submission.status != "DONE":
            raise _fruitless(submission)
        return submission

    def counts(self, done: Submission, widths: list[int]) -> list[dict[str, int]]:
        """The counts of each circuit, with outcomes of these widths: kept, or else fetched."""
        if (kept := self.store.counts(done.tag)) is not None:
            return kept
        job = _id_of(done)
        try:
            counts = _patiently(done, lambda: self._client(done).counts(job))
        except JobGoneError:
            self.store.set_status(done, GONE, _NO_LONGER)
            raise
        if [{len(outcome) for outcome in each} for each in counts] != [{w} for w in widths]:
            raise DeutschError(
                f"Job {job} is done, but its result is empty or incomplete. "
                f"Try `deutsch jobs result {job}` later, before you pay for another run."
            )
        self.store.keep_counts(done.tag, counts)
        return counts

    def _post(self, submission: Submission, backend: str, request: str, post: Post) -> Submission:
        attempt = self.store.add_attempt(submission.tag, backend, request)
        tags = [submission.tag, f"{_ATTEMPT}{attempt}"]
        try:
            job = _within_rate_limit(lambda: post(tags))
        except IbmError as error:
            if error.refused and not submission.repeated:
                self.store.set_status(submission, NOT_SENT, str(error))
            if error.refused:
                raise
            return self._search(submission, error)
        submission = self.store.attach(submission.tag, job, attempt, replacing=None)
        with suppress(IbmError):
            submission = self._resolve(submission, also={job: tags})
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

    def _resolve(
        self, submission: Submission, also: Mapping[str, list[str]] | None = None
    ) -> Submission:
        """Keep one job with the tag, and cancel the rest.

        If none is kept yet, that is the furthest along. Later, only one that is done can take
        the place of the kept job, since no other process can be cancelling it.
        """
        client, kept = self._client(submission), submission.job_id
        found = {**client.tagged(submission.tag, submission.instance), **(also or {})}
        statuses = {job: client.status(job) for job in found if job != kept}
        order = {"DONE": 0, "RUNNING": 1, "ERROR": 3, "CANCELLED": 3}
        best = min(statuses, key=lambda job: order.get(statuses[job], 2), default=None)
        if best and (not kept or (statuses[best] == "DONE" != submission.status)):
            statuses |= {kept: client.status(kept)} if kept else {}
            submission = self.store.attach(submission.tag, best, _attempt_in(found[best]), kept)
        for job, status in statuses.items():
            if job != submission.job_id and status not in FINAL:
                client.cancel(job)
        return submission

    def _poll(self, submission: Submission) -> Submission:
        client, job = self._client(submission), _id_of(submission)
        try:
            status = client.status(job)
            reason = client.reason(job) if status in ("ERROR", "CANCELLED") else None
        except JobGoneError:
            status, reason = GONE, _NO_LONGER
        return self.store.set_status(submission, status, reason)

    def _keep_pace(self) -> None:
        while len(recent := self.store.sent_since(time.time() - _MINUTE)) >= _JOBS_A_MINUTE:
            with task(f"Waiting, since IBM takes {_JOBS_A_MINUTE} jobs a minute"):
                time.sleep(min(_MINUTE, max(0, recent[-_JOBS_A_MINUTE] + _MINUTE - time.time())))

    def _client(self, submission: Submission) -> "Client":
        return self.client(submission.account, submission.instance)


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


def _attempt_in(tags: Sequence[str]) -> int:
    numbers = (tag.removeprefix(_ATTEMPT) for tag in tags if tag.startswith(_ATTEMPT))
    return next((int(number) for number in numbers if number.isdecimal()), 1)


def _fruitless(ended: Submission) -> DeutschError:
    job, why = _id_of(ended), f": {ended.reason}" if ended.reason else ""
    if ended.status == GONE:
        return JobGoneError(job)
    if ended.status == "CANCELLED":
        return DeutschError(f"Job {job} was cancelled{why}. It has no result, so run it again.")
    return DeutschError(f"Job {job} failed at IBM{why}. Run it again, perhaps on another device.")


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
        except JobGoneError:
            raise
        except IbmError as error:
            if (error.refused and error.code != 429) or time.monotonic() > deadline:
                raise DeutschError(
                    f"{error} The job is not lost: `deutsch jobs result "
                    f"{submission.job.id}` fetches it."
                ) from None
        with task("No answer from IBM; trying again"):
            time.sleep(pause := min(2 * pause, _SLOWEST_POLL))
