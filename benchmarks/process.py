"""A command in a subprocess, with caps on time and memory."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import psutil


@dataclass
class Measured:
    seconds: float
    megabytes: float
    #: Why there is no result, if there is none.
    failure: str = ""
    code: int = 0
    figures: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.failure or f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def _watch_memory(pid: int, totals: list[float], done: threading.Event) -> None:
    """Note the megabytes of a process together with its workers, twice a second."""
    while not done.wait(0.5):
        with suppress(psutil.Error):
            parent = psutil.Process(pid)
            totals.append(sum(each.memory_info().rss for each in [parent, *parent.children(True)]) / 2**20)


def measure(command: list[str], seconds: float, gigabytes: float, folder: str | None = None) -> Measured:
    """The time is the one that the command prints as JSON, or else the wall clock's."""

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (int(gigabytes * 2**30),) * 2)

    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        started = time.perf_counter()
        child = subprocess.Popen(command, stdout=out, stderr=err, preexec_fn=cap, cwd=folder)
        totals: list[float] = []
        done = threading.Event()
        threading.Thread(target=_watch_memory, args=(child.pid, totals, done)).start()
        (timer := threading.Timer(seconds, child.kill)).start()
        _, status, usage = os.wait4(child.pid, 0)
        wall, child.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        timer.cancel()
        done.set()
        out.seek(0)
        err.seek(0)
        printed, complaint = out.read().strip().rpartition("\n")[2], err.read()
    own_peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    found = Measured(wall, max([own_peak, *totals]), code=child.returncode)
    if wall >= seconds:
        found.failure = f"over {seconds:g} s"
    elif "ModuleNotFoundError" in complaint:
        found.failure = "not installed"
    elif child.returncode:
        memory = any(sign in complaint for sign in ("MemoryError", "bad_alloc", "allocate"))
        found.failure = f"over {gigabytes:g} GB" if memory else complaint.strip().rpartition("\n")[2][:60] or "crashed"
    elif printed.startswith("{"):
        found.figures = json.loads(printed)
        found.seconds = found.figures["seconds"]
    return found
