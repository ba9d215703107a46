"""`verify` and `load`: check a saved certificate. Nothing here imports a solver."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from minimax import wording
from minimax.documents import Block, Lines, Presentable
from minimax.files.certificates import digest, game_in, read_certificate
from minimax.files.text import PathLike
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import CertificateError, InputError, LimitError
from minimax.games.numbers import INF, read_bound
from minimax.games.positions import Positions
from minimax.games.registry import build
from minimax.games.rounds import FractionalRules
from minimax.games.table import Data
from minimax.models import choose_model, fractional_rules, grid_rules, integral_rules, note_cuts
from minimax.result import Result
from minimax.solvers.checker.claims import require
from minimax.solvers.checker.finite import FiniteChecker
from minimax.solvers.checker.fractional import FractionalChecker

_HEAD = ("format", "version", "game", "model", "grid", "symmetries", "assumptions", "digest")


@dataclass(frozen=True, repr=False)
class Verification(Presentable):
    """True if the certificate is valid. Then `result` is what it proves; otherwise `reason` says what fails."""

    valid: bool
    reason: str | None = None
    result: Result | None = None

    def __bool__(self) -> bool:
        return self.valid

    def _blocks(self) -> list[Block]:
        if self.result is None:
            return [Lines([f"NOT VALID: {self.reason}"])]
        verdict = ["Valid: checked in rational arithmetic, without a solver."]
        if isinstance(self.result.game, Data):
            verdict.append("The rules are a table in the file. The proof is about that table, whatever its title says.")
        return [Lines([*verdict, *self.result._summary().lines])]

    def to_json(self) -> dict[str, Any]:
        proved = self.result.to_json() if self.result else {}
        keys = ("game", "model", "grid", "sense", "status", "ratio", "exact", "lower", "upper")
        verdict = {"valid": self.valid, "reason": self.reason} | {key: proved.get(key) for key in keys}
        return verdict | wording.assumed_json(proved.get("assumptions", ()))


def verify(path: PathLike, /, *, max_size: float = MAX_SIZE, progress: bool = False) -> Verification:
    """Check a certificate from the game's rules alone. A file that is no certificate at all raises InputError."""
    try:
        return Verification(True, result=load(path, max_size=max_size, progress=progress))
    except CertificateError as error:
        return Verification(False, str(error))


def load(path: PathLike, /, *, max_size: float = MAX_SIZE, progress: bool = False) -> Result:
    """The result that a certificate proves, with its strategy and prior. An invalid one raises the reason."""
    certificate = read_certificate(path)
    with Budget(max_size, progress=progress) as budget, malformed(CertificateError):
        result, checker = rebuild(certificate, budget)
        _check(result, checker)
        result.assumptions = list(budget.assumptions)
        saved = certificate.get("digest", digest(certificate))
        require(saved == digest(certificate), "the file was edited after it was saved: its digest does not match")
    return result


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


def rebuild(certificate: dict[str, Any], budget: Budget) -> tuple[Result, Any]:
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
    return Result(game, model, grid, proof, arena), checker


def _check(result: Result, checker: Any) -> None:
    proof, sign, unbounded = result._proof, result._rules.sign, result.game.horizon == INF
    lower, upper = read_bound(proof["lower"]), read_bound(proof["upper"])
    require(0 <= lower <= upper, "the claimed lower bound is negative, or above the claimed upper bound")
    forced, achieved = (lower, upper)[::sign]
    deterministic = result.model == "deterministic"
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
    require(result._rules.game.rational, "the game's costs are irrational, so rational arithmetic proves nothing")
