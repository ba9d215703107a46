"""Solve an .efg file with a general game solver. Runs as a script, in any Python that has the peer installed."""

import json
import sys
import time


def openspiel(path: str) -> tuple[float, float]:
    import pyspiel
    from open_spiel.python.algorithms import sequence_form_lp

    with open(path) as file:
        game = pyspiel.load_efg_game(file.read())
    started = time.perf_counter()
    value = sequence_form_lp.solve_zero_sum_game(game)[0]
    return float(value), time.perf_counter() - started


def gambit(path: str, rational: bool) -> tuple[float, float]:
    import pygambit

    game = pygambit.read_efg(path)
    started = time.perf_counter()
    profile = pygambit.nash.lp_solve(game, rational=rational).equilibria[0]
    seconds = time.perf_counter() - started
    return float(profile.payoff("Adversary")), seconds


if __name__ == "__main__":
    peer, efg = sys.argv[1:]
    found, spent = openspiel(efg) if peer == "openspiel" else gambit(efg, peer == "gambit-rational")
    print(json.dumps({"value": abs(found), "seconds": spent}))
