"""Spreading work over this process, local processes or a Dask cluster, with results in order."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeVar

from deutsch_cli.errors import DeutschError, missing_extra

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 60


@dataclass(frozen=True)
class Spread:
    """Maps a function over items: on the `scheduler`'s cluster, or else on `workers` processes."""

    workers: int = 1
    scheduler: str | None = None

    def __call__(
        self,
        work: Callable[[Item], Outcome],
        items: Iterable[Item],
        lost: Callable[[Item, DeutschError], Outcome],
    ) -> Iterator[Outcome]:
        """`lost` gives the outcome of an item whose worker failed. Items are drawn as needed."""
        items = iter(items)
        first = [*islice(items, 2 if self.workers > 1 else 0)]
        if self.scheduler is None and len(first) < 2:
            yield from map(work, chain(first, items))
            return
        with (
            _cluster(self.scheduler) if self.scheduler else _pool(self.workers) as (executor, slots)
        ):
            pending: deque[tuple[Item, Future[Outcome]]] = deque()
            for item in chain(first, items):
                pending.append((item, _submit(executor, work, item)))
                while pending and (len(pending) > 4 * slots or pending[0][1].done()):
                    yield _outcome(*pending.popleft(), lost)
            while pending:
                yield _outcome(*pending.popleft(), lost)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _submit(executor: Executor, work: Callable[[Item], Outcome], item: Item) -> Future[Outcome]:
    try:
        return executor.submit(work, item)
    except Exception as error:
        # The pool or the cluster is gone, but each row must still be accounted for.
        failed: Future[Outcome] = Future()
        failed.set_exception(error)
        return failed


def _outcome(
    item: Item, future: Future[Outcome], lost: Callable[[Item, DeutschError], Outcome]
) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".rstrip(". ")
        fix = "Check that the workers have this version of deutsch and enough memory."
        return lost(item, DeutschError(f"The worker failed ({cause}). {fix}"))


@contextmanager
def _pool(workers: int) -> Iterator[tuple[Executor, int]]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    # A forked copy of a process that has run Aer or Qiskit's Rust code may hang on their threads.
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, context, _start_worker, (available_cores() // workers,))
    try:
        yield pool, workers
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        pool.shutdown(cancel_futures=True)


def _start_worker(threads: int) -> None:
    """Leave Ctrl-C to the parent, and the other cores to the other workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"):
        os.environ[name] = str(max(1, threads))


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise DeutschError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except TimeoutError:
            raise DeutschError(
                f"The scheduler at {address} has no workers. Start some with `dask worker`."
            ) from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())
