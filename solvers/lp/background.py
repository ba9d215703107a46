"""Solvers ignore or swallow Ctrl-C, so they get a thread while the caller watches the clock and the keyboard."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from minimax.games.budget import Budget

THREAD_NAME = "minimax-solver"
_Outcome = TypeVar("_Outcome")


def in_background(work: Callable[[], _Outcome], cancel: Callable[[], object], budget: Budget, stage: str) -> _Outcome:
    outcome: Future[_Outcome] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:  # handed to the caller's thread
            outcome.set_exception(error)

    (thread := threading.Thread(target=run, name=THREAD_NAME)).start()
    try:
        while not wait([outcome], 0.05).done:
            budget.tick(stage)
    except BaseException:
        cancel()
        thread.join(0.5)
        raise
    thread.join()
    return outcome.result()
