"""Ctrl-C at the moments at which Python loses it, garbles it or changes the exit code."""

import subprocess
import sys

PRESS = "import signal; signal.raise_signal(signal.SIGINT)"
INTERRUPTED = (130, "minimax: interrupted\n")


def ending_of(words, folder):
    """The exit code and the standard error of a command, whose imports look in the folder first."""
    run = subprocess.run(
        [sys.executable, "-m", "minimax", *words.split()],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=50,
        start_new_session=True,
    )
    return run.returncode, run.stderr


def write_game(folder, first_move):
    """A game that begins a move with this statement, and then takes longer than the test waits."""
    (folder / "slow.py").write_text(f"""
import os, signal, time, minimax
class Slow(minimax.Game):
    requests, horizon, start = ["a"], 3, 0
    def moves(self, state, request):
        {first_move}
        time.sleep(60)
game = Slow()
""")


def test_during_start_up(tmp_path):
    # Under `python -m`, this file stands in for a module that the start-up needs.
    (tmp_path / "argparse.py").write_text(f"{PRESS}\nimport time; time.sleep(60)")
    assert ending_of("list", tmp_path) == INTERRUPTED
