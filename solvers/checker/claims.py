"""What the checks have in common: reading distributions, and comparing a proved ratio with the claimed one."""

from collections.abc import Iterable
from typing import Any

from minimax.games.errors import CertificateError
from minimax.games.graph.adversary import Adversary
from minimax.games.graph.finite_rules import Rules, Work
from minimax.games.values.numbers import INF, Exact, brief, ratio_of, read_bound


def require(holds: object, reason: str) -> None:
    if not holds:
        raise CertificateError(reason)


def number(typed: Any) -> Exact:
    value = read_bound(typed)
    require(value != INF, "a number in the proof is infinite")
    return value


def distribution(typed: Iterable[Any], what: str) -> list[Exact]:
    masses = [number(entry) for entry in typed]
    require(all(mass >= 0 for mass in masses), f"{what} has a negative probability")
    require(sum(masses) == 1, f"the probabilities of {what} sum to {brief(sum(masses))}, not 1")
    return masses


def entry_at(entries: list[Any], index: Any, what: str) -> Any:
    require(type(index) is int and 0 <= index < len(entries), f"{what} is missing")
    return entries[index]


def play_round(rules: Rules, play: dict[str, Any], masses: Work, request: int, what: str) -> tuple[Work, Exact]:
    """The distribution over states after a table of answers, and its expected cost."""
    following: Work = {}
    paid = 0
    for state, mass in masses.items():
        name, moves = rules.states.label(state), rules.named_moves(state, request)
        require(name in play, f"{what} is missing in state {name}")
        for answer, chance in zip(play[name], distribution(play[name].values(), what)):
            require(answer in moves, f"{what} gives the infeasible answer {answer} in state {name}")
            if chance:
                _, target, cost = moves[answer]
                following[target] = following.get(target, 0) + mass * chance
                paid += mass * chance * cost
    return following, paid


def read_prior(adversary: Adversary, entries: list[dict[str, Any]]) -> dict[tuple[int, ...], Exact]:
    """The prior by canonical input: each listed input stands for its orbit, evenly."""
    prior: dict[tuple[int, ...], Exact] = {}
    for entry, mass in zip(entries, distribution((entry["probability"] for entry in entries), "the prior")):
        history = adversary.canonical(adversary.read(entry["sequence"]))[0]
        require(history, "the prior holds an empty input")
        prior[history] = prior.get(history, 0) + mass
    return prior


def require_forced(adversary: Adversary, claimed: Exact, cost: Exact, opt: Exact) -> None:
    """Yao's principle, from the signed expectations of the best reply and of OPT."""
    sign = adversary.sign
    proved = ratio_of(sign * cost, sign * opt, adversary.additive, sign)
    require(
        sign * proved >= sign * claimed,
        f"the best reply to the prior has ratio {brief(proved)}, so the prior does not force {brief(claimed)}",
    )
