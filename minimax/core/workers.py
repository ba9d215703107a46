"""Running many independent tasks: on local cores, or on a Dask cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import suppress
from typing import TypeAlias, TypeVar
from warnings import warn

from minimax.games.errors import InputError, SolverError

Returned = TypeVar("Returned")
#: The arguments of each task, by its key.
Tasks: TypeAlias = Mapping[str, tuple[object, ...]]
#: A task's key, and what it returned or the exception that ended it.
Outcomes: TypeAlias = Iterator[tuple[str, Returned | BaseException]]
#: Seconds to wait for a scheduler, and for a cluster's first worker before saying so.
CONNECTING = 10
PATIENCE = 3


def _die_with(parent: int) -> None:
    """A parent that is killed cannot end its workers, so each watches for that itself."""

    import psutil

    def watch() -> None:
        # A worker's own record of its parent will not do: on Windows it stays as it is when the parent dies.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def run_locally(function: Callable[..., Returned], tasks: Tasks, jobs: int | None) -> Outcomes[Returned]:
    """Each worker is a pool of its own, so one that dies takes only its task with it, and is replaced."""
    import loky

    def worker() -> loky.ProcessPoolExecutor:
        return loky.ProcessPoolExecutor(1, initializer=_die_with, initargs=(os.getpid(),))

    waiting = list(tasks)[::-1]
    idle = [worker() for _ in range(min(jobs or loky.cpu_count(), len(tasks)))]
    running: dict[Future[Returned], tuple[str, loky.ProcessPoolExecutor]] = {}
    try:
        while waiting or running:
            while waiting and idle:
                pool = idle.pop()
                try:
                    running[pool.submit(function, *tasks[waiting[-1]])] = waiting[-1], pool
                    waiting.pop()
                except BrokenExecutor:
                    pool.shutdown(kill_workers=True)
                    idle.append(worker())
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                key, pool = running.pop(future)
                idle.append(pool)
                yield key, future.exception() or future.result()
    finally:
        for pool in [*idle, *(pool for _, pool in running.values())]:
            pool.shutdown(kill_workers=True)


def run_on_cluster(function: Callable[..., Returned], tasks: Tasks, scheduler: str) -> Outcomes[Returned]:
    try:
        import distributed
    except ImportError:
        raise InputError("scheduler: needs the extra: pip install '.[cluster]' in the project's folder") from None
    try:
        client = distributed.Client(scheduler, timeout=CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler: no Dask scheduler answers at {scheduler}: {error}") from None
    lost = SolverError(f"the Dask scheduler at {scheduler} was lost; with --out, a rerun solves only the missing rows")
    with client:
        try:
            futures = {client.submit(function, *arguments, pure=False): key for key, arguments in tasks.items()}
            told = False
            while futures:
                try:
                    with client.as_current():
                        done = distributed.wait(list(futures), PATIENCE, "FIRST_COMPLETED").done
                except TimeoutError:
                    if client.status != "running":
                        raise lost from None
                    if not told and not client.nthreads():
                        told = True
                        warn(f"the Dask scheduler at {scheduler} has no workers; waiting", stacklevel=2)
                    continue
                for future in done:
                    if future.cancelled():
                        raise lost
                    yield futures.pop(future), future.exception() or future.result()
        except (OSError, CancelledError, distributed.client.ClosedClientError):
            raise lost from None
