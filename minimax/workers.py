"""Running many independent tasks: on local cores, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, as_completed
from typing import Any

from minimax.games.errors import InputError

#: A task's key, and what it returned or the exception that ended it.
Outcomes = Iterator[tuple[str, Any]]


def run_locally(function: Callable[..., Any], tasks: Mapping[str, tuple[Any, ...]], jobs: int | None) -> Outcomes:
    """A worker that dies takes its pool's other tasks with it; those are then run again, each in a pool of its own."""
    import loky

    pool = loky.ProcessPoolExecutor(min(jobs or loky.cpu_count(), len(tasks)))
    lost = []
    try:
        futures = {}
        for key, arguments in tasks.items():
            try:
                futures[pool.submit(function, *arguments)] = key
            except BrokenExecutor:
                lost.append(key)
        for future in as_completed(futures):
            if isinstance(future.exception(), BrokenExecutor) and len(tasks) > 1:
                lost.append(futures[future])
            else:
                yield futures[future], future.exception() or future.result()
    finally:
        pool.shutdown(kill_workers=True)
    for key in lost:
        yield from run_locally(function, {key: tasks[key]}, 1)


def run_on_cluster(function: Callable[..., Any], tasks: Mapping[str, tuple[Any, ...]], scheduler: str) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise InputError("scheduler: needs the extra: pip install '.[cluster]' in the project's folder") from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler: no Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        futures = {client.submit(function, *arguments, pure=False): key for key, arguments in tasks.items()}
        for future in distributed.as_completed(futures, loop=client.loop):
            yield futures[future], future.exception() or future.result()
