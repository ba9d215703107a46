"""Full disks, closed pipes, signals, lost workers, pickles, and the other tools that read our files."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from pathlib import Path

import pytest
from distributed import LocalCluster
from processes import COMMAND

import minimax
from minimax.core import workers
from minimax.games.errors import OutOfTime
from minimax.solvers.lp import highs

needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
SLEEPER = """
import os, pathlib, time, minimax
class Game(minimax.Game):
    requests, horizon, start, row = ["a"], 1, 0, 0
    def moves(self, state, request):
        pathlib.Path(f"{os.getpid()}.pid").touch()
        if self.row == 1: os._exit(1)
        if self.row == 9: time.sleep(60)
        return [("a", 0, 1)]
game = Game()
"""


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@needs_full_device
@pytest.mark.parametrize("words", ["solve ski-rental", "list", "--help"])
def test_a_full_standard_output(words):
    with open("/dev/full", "w") as full:
        run = subprocess.run([*COMMAND, *words.split()], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (run.returncode, run.stderr) == (2, "minimax: standard output: cannot be written: No space left on device\n")


@needs_full_device
@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("solve ski-rental --out full.json", "256/175"),
        ("solve ski-rental --figure full.png", "256/175"),
        ("worst-prior ski-rental --budget 2 --out full.csv", "Worst found"),
        ("explain ski-rental --out full.md", "256/175"),
        ("sweep ski-rental --buy 3..4 --out full.csv", "256/175"),
        ("export ski-rental --out full.lp", ""),
        ("report ski-rental --out full.html", ""),
    ],
)
def test_a_full_disk_keeps_the_result_on_the_screen(cli, words, shown):
    os.symlink("/dev/full", words.split()[-1])
    run = cli(words)
    assert run.code == 2 and "No space left" in run.err and shown in run.out


def test_a_journal_that_cannot_grow_loses_no_row(cli, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    cli("sweep ski-rental --buy 1..2 --out a.csv")
    monkeypatch.setattr("os.fsync", full)
    run = cli("sweep ski-rental --buy 1..4 --out a.csv")
    assert run.code == 2 and "No space left" in run.err and "27/19" in run.out and "256/175" in run.out


def test_a_closed_pipe_does_not_stop_the_figure(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, "solve", "ski-rental", "--json", "--figure", tmp_path / "f.png"], stdout=writer)
    os.close(writer)
    assert run.returncode == 0 and (tmp_path / "f.png").read_bytes().startswith(b"\x89PNG")


def test_saving_keeps_a_files_mode(tmp_path):
    (path := tmp_path / "proof.json").touch()
    path.chmod(0o640)
    minimax.solve("ski-rental", out=path)
    assert path.stat().st_mode & 0o777 == 0o640


def test_the_textbook_program_can_be_stopped(monkeypatch):
    def stopped(work, cancel, budget, stage):
        raise OutOfTime("stopped while HiGHS ran")

    monkeypatch.setattr(highs, "in_background", stopped)
    with pytest.raises(OutOfTime, match="while HiGHS ran"):
        minimax.solve("matching", backend="pulp")


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


@pytest.mark.skipif(not shutil.which("ps"), reason="needs ps")
def test_workers_end_with_their_parent(tmp_path):
    (tmp_path / "sleeper.py").write_text(SLEEPER)
    words = ["sweep", "sleeper.py", "--row", "9", "--horizon", "1..2", "--workers", "2"]
    parent = subprocess.Popen([*COMMAND, *words], cwd=tmp_path, stderr=subprocess.DEVNULL)
    until(lambda: len(list(tmp_path.glob("*.pid"))) == 2)
    parent.send_signal(signal.SIGTERM)
    parent.wait()
    until(lambda: not any(is_running(path.stem) for path in tmp_path.glob("*.pid")))


def test_a_dead_worker_is_replaced_once(cli, tmp_path):
    (tmp_path / "sleeper.py").write_text(SLEEPER)
    rows = cli("sweep sleeper.py --row 1..8 --workers 2 --json").json["rows"]
    assert [row["status"] for row in rows] == ["failed"] + ["exact"] * 7
    assert len(list(tmp_path.glob("*.pid"))) <= 3


def local_cluster(workers):
    return LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


@pytest.mark.long
def test_a_cluster_gets_the_modules_beside_a_game(tmp_path):
    (tmp_path / "beside_the_game.py").write_text("def price(): return 2")
    (tmp_path / "game.py").write_text(
        "import minimax, beside_the_game\n"
        "def moves(state, request):\n"
        "    return [(1, 1, 0)] if state else [(0, 0, 1), (1, 1, beside_the_game.price())]\n"
        "game = minimax.Game(requests='a', horizon=1, start=0, moves=moves)\n"
    )
    with local_cluster(1) as cluster:
        table = minimax.sweep(tmp_path / "game.py", horizon=[1, 4], scheduler=cluster.scheduler_address)
    assert [row["exact"] for row in table.rows] == ["1", "4/3"]


def test_a_cluster_with_no_workers_and_then_no_scheduler(monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE", 0.2)
    monkeypatch.setattr(workers, "CONNECTING", 2)
    with local_cluster(0) as cluster:
        said = []

        def close(message, **_):
            said.append(message)
            threading.Thread(target=cluster.close).start()

        monkeypatch.setattr(workers, "warn", close)
        with pytest.raises(minimax.SolverError, match="was lost"):
            minimax.sweep("ski-rental", buy=[2, 3], scheduler=cluster.scheduler_address)
    assert "has no workers" in said[0]


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs GLPK")
@pytest.mark.parametrize("form", ["lp", "mps"])
@pytest.mark.parametrize("game", ["paging", "matching", "set-cover --model fractional", "paging --horizon 2"])
def test_glpk_reads_the_exported_program(cli, game, form):
    cli(f"export {game} --out a.{form}")
    subprocess.run(["glpsol", "--lp" if form == "lp" else "--freemps", f"a.{form}", "-o", "a.txt"], check=True)
    report = Path("a.txt").read_text()
    value = float(report.partition("Objective:")[2].split()[2])
    assert abs(value) == pytest.approx(cli(f"solve {game} --json").json["ratio"]) and "semi" not in report


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_takes_any_label_and_any_length(tmp_path):
    names = ["\u03c3\u2264\u03a3\u0391", "é日本x₁🙂"]
    moves = [["s", request, answer, "s", 1] for request in names for answer in names]
    proof = minimax.explain({"start": "s", "horizon": 1, "moves": moves, "title": names[0]}).render("latex")
    table = minimax.sweep("ski-rental", buy=range(60), horizon=2).render("latex")
    (tmp_path / "a.tex").write_text(proof.replace(r"\end{document}", f"\n{table}\\end{{document}}"))
    log = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, text=True)
    assert log.returncode == 0 and "Overfull" not in log.stdout and r"$\sigma$$\le$" in proof


@pytest.mark.parametrize(
    "make",
    [
        lambda root: minimax.solve("matching"),
        lambda root: minimax.solve("k-server", horizon="inf"),
        lambda root: minimax.solve("set-cover", model="fractional"),
        lambda root: minimax.solve("set-cover", grid=2),
        lambda root: minimax.solve("ski-rental", model="deterministic", buy=400),
        lambda root: minimax.solve(root / "examples/online_bidding.py"),
        lambda root: minimax.solve(root / "examples/spin_down.toml"),
        lambda root: minimax.compare("ski-rental", prior={("ski",) * 600: 1}, horizon=600, buy=2, max_size=1e4),
        lambda root: minimax.compare("load-balancing", model="randomized"),
        lambda root: minimax.evaluate("paging", "lru"),
        lambda root: minimax.worst_prior("mts", budget=3),
        lambda root: minimax.explain("paging"),
        lambda root: minimax.verify(root / "tests/samples/certificate-1-python.json"),
    ],
)
def test_results_can_be_pickled(make, root):
    result = make(root)
    shown = str(result)
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), copy.to_json()) == (shown, result.to_json())


def test_a_pickled_result_plays_in_another_process(root, tmp_path):
    result = minimax.solve(root / "examples/decreasing_makespan.py")
    (tmp_path / "a.pickle").write_bytes(pickle.dumps(result))
    script = "import pickle; r = pickle.load(open('a.pickle', 'rb')); print(r.ratio, r.strategy.sample([3, 2], 1))"
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.strip() == f"{Fraction(8, 7)} {result.strategy.sample([3, 2], 1)}"
