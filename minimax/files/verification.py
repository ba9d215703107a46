"""From a certificate to the solved game that it proves. Nothing here imports a solver."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from minimax.core.models import choose_model, fractional_rules, grid_rules, integral_rules, note_cuts
from minimax.core.solved import Solved
from minimax.files.certificates import digest, game_in, read_certificate
from minimax.files.text import PathLike
from minimax.games.budget import Budget
from minimax.games.errors import CertificateError, InputError, LimitError
from minimax.games.families.registry import build
from minimax.games.forms.table import Data
from minimax.games.graph.fractional_rules import FractionalRules
from minimax.games.graph.positions import Positions
from minimax.games.values.numbers import INF, read_bound
from minimax.solvers.checker.claims import require
from minimax.solvers.checker.finite import FiniteChecker
from minimax.solvers.checker.fractional import FractionalChecker

_HEAD = ("format", "version", "game", "model", "grid", "symmetries", "assumptions", "digest")


@contextmanager
def malformed(kind: type[Exception]) -> Iterator[None]:
    """A certificate is untrusted data of any shape; whatever does not fit is a reason, not a crash."""
    try:
        yield
    except LimitError:
        raise
    except InputError as error:
        raise kind(str(error)) from None
    except KeyError as error:
        raise kind(f"the certificate lacks the entry {str(error)[:60]}") from None
    except (TypeError, AttributeError, IndexError, ValueError, ArithmeticError) as error:
        raise kind(f"the certificate is malformed: {str(error)[:100]}") from None


def rebuild(certificate: dict[str, Any], budget: Budget) -> tuple[Solved, Any]:
    """What a certificate claims, not yet checked, and the checker for it."""
    game, symmetries = build(game_in(certificate)), list(certificate["symmetries"])
    if isinstance(game, Data):
        note_cuts(game, budget)
    for statement in certificate.get("assumptions", ()):
        budget.assume(str(statement))
    model, grid = choose_model(game, str(certificate["model"]), certificate["grid"])
    proof = {key: part for key, part in certificate.items() if key not in _HEAD}
    arena: Positions | FractionalRules
    checker: Any
    if model == "fractional":
        arena = fractional_rules(game, symmetries, budget)
        checker = FractionalChecker(arena)
        checker.check_optima(proof["optima"])
        require(not arena.smooth, "a smooth objective has no rational proof")
        if grid is not None:
            arena = Positions(grid_rules(arena, grid, checker.optima, symmetries))
    else:
        arena = Positions(integral_rules(game, symmetries, budget))
    if game.horizon == INF and isinstance(arena, Positions):
        from minimax.solvers.checker.unbounded import UnboundedChecker

        checker = UnboundedChecker(arena.rules)
    elif isinstance(arena, Positions):
        checker = FiniteChecker(arena)
    return Solved(game, model, grid, proof, arena), checker


def check(solved: Solved, checker: Any) -> None:
    proof, sign, unbounded = solved.proof, solved.rules.sign, solved.game.horizon == INF
    lower, upper = read_bound(proof["lower"]), read_bound(proof["upper"])
    require(0 <= lower <= upper, "the claimed lower bound is negative, or above the claimed upper bound")
    forced, achieved = (lower, upper)[::sign]
    deterministic = solved.model == "deterministic"
    if achieved != (INF if sign > 0 else 0) or "strategy" in proof:
        if deterministic:
            steps = [step for node in proof["strategy"] for step in node["next"].values()] if unbounded else []
            coins = any(len(row) > 1 for step in steps for row in step["play"].values())
            require(not coins and (unbounded or not proof["strategy"]), "a deterministic strategy cannot toss coins")
        checker.check_strategy(achieved, proof)
    part = "adversary" if deterministic else "chain" if unbounded else "prior"
    if forced != (0 if sign > 0 else INF) or part in proof:
        getattr(checker, f"check_{part}")(forced, proof)
    for other in {"adversary", "chain", "prior"} - {part}:
        require(other not in proof, f"the entry {other!r} proves nothing in this model")
    require(solved.rules.game.rational, "the game's costs are irrational, so rational arithmetic proves nothing")


def load_solved(path: PathLike, budget: Budget) -> Solved:
    """What a certificate proves. An invalid one raises the reason."""
    certificate = read_certificate(path)
    with malformed(CertificateError):
        solved, checker = rebuild(certificate, budget)
        check(solved, checker)
        solved.assumptions = list(budget.assumptions)
        saved = certificate.get("digest", digest(certificate))
        require(saved == digest(certificate), "the file was edited after it was saved: its digest does not match")
    return solved
