"""Results go to standard output and notes to standard error, either of which may be closed or full."""

import contextlib
import io
import os
import sys
import warnings

from minimax.games.errors import InputError
from minimax.games.values.display import printable


def prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed, as by `2>&-`
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    warnings.formatwarning = lambda message, *_, **__: f"minimax: note: {printable(str(message))}\n"


def say(message: str) -> None:
    with contextlib.suppress(OSError):
        print(f"minimax: {printable(message)}", file=sys.stderr)


def write(words: str) -> None:
    try:
        print(words, end="", flush=True)
    except OSError as error:
        # Python would try again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # a reader such as `head` has seen enough, and the work goes on
            raise InputError(f"standard output: cannot be written: {error.strerror}") from None
