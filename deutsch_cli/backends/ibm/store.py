"""The job store: one SQLite file, which several processes may use at once."""

import json
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from deutsch_cli.errors import DeutschError, InputError
from deutsch_cli.result import Job

UNKNOWN = "UNKNOWN"  # stored, and perhaps sent: IBM's answer, if any, was not seen
NOT_SENT = "NOT_SENT"
FINAL = ("DONE", "ERROR", "CANCELLED", NOT_SENT)

# Entry i takes a store from version i to version i + 1. Add to the list; never edit it.
_MIGRATIONS = (
    """CREATE TABLE submissions (
        tag TEXT PRIMARY KEY,
        sent_at REAL NOT NULL,
        sender INTEGER,
        account TEXT,
        instance TEXT NOT NULL,
        backend TEXT NOT NULL,
        title TEXT NOT NULL,
        status TEXT NOT NULL,
        job_id TEXT,
        reason TEXT,
        repeated INTEGER NOT NULL,
        request TEXT NOT NULL,
        counts TEXT
    )""",
)


@dataclass(frozen=True)
class Submission:
    """One job, known by its `tag` from before it is sent. `sender` is the process that sends it."""

    tag: str
    sent_at: float
    sender: int | None
    account: str | None
    instance: str
    backend: str
    title: str
    status: str = UNKNOWN
    job_id: str | None = None
    reason: str | None = None
    repeated: bool = False  # sent again after an unknown outcome, so there may be a double

    @property
    def job(self) -> Job:
        return Job(self.job_id or self.tag, self.backend, self.status)


_COLUMNS = ", ".join(field.name for field in fields(Submission))


class JobStore:
    def __init__(self) -> None:
        home = os.environ.get("DEUTSCH_HOME") or user_data_path("deutsch", appauthor=False)
        self.path = Path(home).expanduser() / "jobs.sqlite3"

    def add(self, submission: Submission, request: str) -> None:
        values = (*vars(submission).values(), request)
        marks = ", ".join("?" * len(values))
        self._query(f"INSERT INTO submissions ({_COLUMNS}, request) VALUES ({marks})", *values)

    def all(self) -> list[Submission]:
        """The oldest first."""
        return self._select("1 ORDER BY sent_at") if self.path.exists() else []

    def find(self, name: str) -> Submission:
        """The submission with this job id or tag."""
        found = self._select("? IN (job_id, tag)", name) if self.path.exists() else []
        if not found:
            raise InputError(
                f"There is no job {name} in {self.path}. `deutsch jobs list` shows them."
            )
        return found[0]

    def unanswered(self, instance: str, request: str) -> list[Submission]:
        """Earlier submissions of this very request whose outcome is still unknown."""
        return self._select(
            "status = ? AND instance = ? AND request = ?", UNKNOWN, instance, request
        )

    def sent_since(self, moment: float) -> list[float]:
        found = self._select("sent_at > ? AND status != ? ORDER BY sent_at", moment, NOT_SENT)
        return [submission.sent_at for submission in found]

    def claim(self, submission: Submission) -> Submission | None:
        """Become the sender of a repeat, unless another process just did."""
        self._query(
            "UPDATE submissions SET sender = ?, sent_at = ?, repeated = 1 "
            "WHERE tag = ? AND sent_at = ?",
            *(os.getpid(), time.time(), submission.tag, submission.sent_at),
        )
        claimed = self.find(submission.tag)
        return claimed if claimed.sender == os.getpid() else None

    def release(self, tag: str) -> None:
        self._query("UPDATE submissions SET sender = NULL WHERE tag = ?", tag)

    def attach(self, tag: str, job_id: str) -> Submission:
        """Record the job's id. The first one recorded stays, so all processes keep the same job."""
        self._query(
            "UPDATE submissions SET job_id = ?, status = 'QUEUED' WHERE tag = ? AND job_id IS NULL",
            *(job_id, tag),
        )
        return self.find(tag)

    def set_status(
        self, submission: Submission, status: str, reason: str | None = None
    ) -> Submission:
        """Record a status, unless the store has meanwhile learnt of a job, or of its end."""
        self._query(
            "UPDATE submissions SET status = ?, reason = ? WHERE tag = ? AND job_id IS ? "
            "AND status NOT IN ('DONE', 'ERROR', 'CANCELLED')",
            *(status, reason, submission.tag, submission.job_id),
        )
        return self.find(submission.tag)

    def request(self, tag: str) -> str:
        return str(self._query("SELECT request FROM submissions WHERE tag = ?", tag)[0][0])

    def counts(self, tag: str) -> list[dict[str, int]] | None:
        text = self._query("SELECT counts FROM submissions WHERE tag = ?", tag)[0][0]
        return None if text is None else list(json.loads(text))

    def keep_counts(self, tag: str, counts: list[dict[str, int]]) -> None:
        self._query("UPDATE submissions SET counts = ? WHERE tag = ?", json.dumps(counts), tag)

    def _select(self, condition: str, *values: object) -> list[Submission]:
        rows = self._query(f"SELECT {_COLUMNS} FROM submissions WHERE {condition}", *values)
        return [Submission(*row) for row in rows]

    def _query(self, statement: str, *values: object) -> list[Any]:
        with self._transaction() as database:
            return database.execute(statement, values).fetchall()

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            with closing(sqlite3.connect(self.path, timeout=60, isolation_level=None)) as database:
                database.execute("BEGIN IMMEDIATE")
                self._migrate(database)
                yield database
                database.execute("COMMIT")
        except (OSError, sqlite3.Error) as error:
            raise DeutschError(
                f"{self.path}: the job store cannot be used ({error}). "
                "Repair or move it, or set DEUTSCH_HOME to another folder."
            ) from None

    def _migrate(self, database: sqlite3.Connection) -> None:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version > len(_MIGRATIONS):
            raise DeutschError(
                f"{self.path}: the job store has version {version}, from a later release of "
                "deutsch. Upgrade deutsch to open it."
            )
        for number, statement in enumerate(_MIGRATIONS[version:], start=version + 1):
            database.execute(statement)
            database.execute(f"PRAGMA user_version = {number}")
