import gc
import json
import os
import shlex
import signal
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from minimax.cli.main import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    counts = Counter()
    for item in items:
        if thinned := item.get_closest_marker("thinned"):
            if counts[item.function] % thinned.args[0]:
                item.add_marker("long")
            counts[item.function] += 1
        if (named := item.get_closest_marker("long_cases")) and item.callspec.id.startswith(named.args):
            item.add_marker("long")


def pytest_collection_finish():
    # The modules and the collected tests live to the end, so the collector need not go through them again and again.
    gc.freeze()
    gc.set_threshold(20_000, 10, 10)
    # The tests start many processes, and each would compile the package anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(line):
        capsys.readouterr()
        try:
            code = run(shlex.split(line))
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent
