"""Ctrl-C may come at any moment, and Python mishandles it at some.

An import that it cuts short leaves half a library, which may be needed to print the result so far, and some libraries
turn it into an ImportError. In a finalizer or a callback it is printed and then dropped. So it is put off in both.
"""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

#: Seconds for which Ctrl-C waits for an import at most, since a user's module may never end.
PATIENCE = 2.0
#: Seconds after which a Ctrl-C that was put off comes again.
PAUSE = 0.01


@contextmanager
def orderly_interrupts() -> Iterator[None]:
    """For the whole life of the process: after this block, Ctrl-C ends it at once."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:  # a shell's background job ignores it
        yield
        return
    signal.signal(signal.SIGINT, _Handler())
    sys.unraisablehook = _rescue
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        # CPython takes a Ctrl-C that passed through `exec` for unhandled, even if it was caught, and `python -m` then
        # ends by the signal and not by our exit code. Another `exec` clears that record.
        exec("")


class _Handler:
    def __init__(self) -> None:
        self._deadline: float | None = None

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if self._deadline is None:
            self._deadline = time.monotonic() + PATIENCE
        if _is_bad_moment(frame) and time.monotonic() < self._deadline:
            _put_off()
            return
        self._deadline = None
        raise KeyboardInterrupt


def _is_bad_moment(frame: FrameType | None) -> bool:
    """Every first import passes through importlib's `_find_and_load`, and what `_rescue` raises is dropped too."""
    while frame is not None:
        if frame.f_code.co_name == "_find_and_load" or frame.f_code is _rescue.__code__:
            return True
        frame = frame.f_back
    return False


def _rescue(dropped: "sys.UnraisableHookArgs") -> None:
    if dropped.exc_type is KeyboardInterrupt:
        _put_off()
    else:
        sys.__unraisablehook__(dropped)


def _put_off() -> None:
    timer = threading.Timer(PAUSE, _press, [threading.main_thread().ident])
    timer.daemon = True
    timer.start()


def _press(thread: int) -> None:
    if hasattr(signal, "pthread_kill"):  # only a real signal wakes a thread that sleeps or waits
        signal.pthread_kill(thread, signal.SIGINT)
    else:
        _thread.interrupt_main()
