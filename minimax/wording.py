"""A game, a strategy and a prior in the problem's own words."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from minimax.documents import Block, Lines, Table, short
from minimax.fractional_strategy import FractionalStrategy
from minimax.games.adversary import Adversary, ask
from minimax.games.errors import InputError
from minimax.games.labels import label, plain, spell
from minimax.games.model import History, Problem, title
from minimax.games.numbers import INF, Exact, exact, read_bound
from minimax.games.parameters import Family
from minimax.games.registry import FAMILIES, spec_of
from minimax.games.table import Data
from minimax.strategy import Strategy, arrivals, spread

#: How many prefixes a summary of a strategy looks at.
_LOOK = 400


def game_json(game: Problem) -> dict[str, Any]:
    """The family and its parameters; for a game written in Python, just its name and settings."""
    settings = {"horizon": plain(game.horizon), "additive": plain(game.additive)}
    return spec_of(game) or {"family": "python", "title": title(game), **settings}


def game_line(game: Problem) -> str:
    spec = game_json(game) if isinstance(game, Family) and game.name in FAMILIES else {}
    hidden = ("family", "title", "horizon", "additive", "opt_at_least", "opt_at_most")

    def shown(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key}={shown(entry)}" for key, entry in value.items()) + "}"
        return label(value) if len(label(value)) <= 44 else label(value)[:40] + " ..."

    parameters = ", ".join(f"{key} {shown(value)}" for key, value in spec.items() if key not in hidden)
    # A title is the file's own word, and must not pass for a family's name.
    name = f'table "{game.title}"' if isinstance(game, Data) and game.title else title(game)
    parts = [name + (f" ({parameters})" if parameters else "")]
    if game.horizon == INF:
        return f"{parts[0]}, inputs of any length, any additive constant"
    parts += [f"horizon {game.horizon}", f"additive constant {short(exact(game.additive))}"]
    parts += [
        f"OPT {side} {label(v)}" for side, v in ((">=", game.opt_at_least), ("<=", game.opt_at_most)) if v is not None
    ]
    return ", ".join(parts)


def definition(game: Problem, model: str, grid: int | None) -> str:
    """What the ratio is the ratio of."""
    algorithm = "ALG" if model == "deterministic" or (model == "fractional" and not grid) else "E[ALG]"
    least = game.sense == "min"
    constant = "a constant" if game.horizon == INF else short(exact(game.additive)) if game.additive else ""
    bound = f"{'<=' if least else '>='} c * OPT" + (f" {'+' if least else '-'} {constant}" if constant else "")
    opt = "; OPT is fractional" if model == "fractional" else ""
    opt = "; OPT is the game's benchmark" if getattr(game.benchmark, "__func__", None) is not Problem.benchmark else opt
    return (
        f"the {'least' if least else 'greatest'} c with {algorithm} {bound} on every input (oblivious adversary{opt})"
    )


def assumed(assumptions: Sequence[str]) -> list[str]:
    return [f"Assumption, not checked: {statement}." for statement in assumptions]


def assumed_json(assumptions: Sequence[str]) -> dict[str, list[str]]:
    return {"assumptions": list(assumptions)} if assumptions else {}


def expected_ratio(game: Problem) -> str:
    """What a ratio on a prior is the ratio of."""
    if not game.additive:
        return "E[ALG]/E[OPT]"
    return f"(E[ALG] {'-' if game.sense == 'min' else '+'} {short(exact(game.additive))})/E[OPT]"


def input_words(game: Problem, history: History) -> str:
    return str(ask("describe_input", game.describe_input, history))


def cut(lines: Iterator[str], most: int, more: str) -> Lines:
    listed = list(islice(lines, most + 1))
    return Lines([f"  {line}" for line in (listed if len(listed) <= most else [*listed[:most], f"... {more}"])])


def strategy_lines(strategy: Strategy) -> Iterator[str]:
    """Shortest histories first, one per orbit, where there is a choice: the chance of each answer over all runs."""
    rules, adversary = strategy.rules, strategy.rules.adversary
    stabiliser = rules.group.everything if adversary.horizon < INF else rules.group.everything[:1]
    queue: list[Any] = [((), 0, stabiliser, strategy.start, {rules.start: 1})]
    seen = set()
    for history, summary, stabiliser, cursor, masses in queue:
        for request in adversary.allowed(summary) if len(history) < adversary.horizon else ():
            if request != adversary.requests.least(request, stabiliser):
                continue
            try:
                moves, following = spread(strategy, cursor, request, masses), strategy._advance(cursor, request)
            except InputError:  # the request breaks a promise
                continue
            longer, chances = (*history, request), dict[Any, Exact]()
            for move, mass in moves.items():
                chances[move.answer] = chances.get(move.answer, 0) + mass
            if any(len(rules.moves(state, request)) > 1 for state in masses):
                worded = [
                    (ask("describe_answer", rules.game.describe_answer, adversary.values(longer), a), p)
                    for a, p in chances.items()
                ]
                yield from _joined([(str(words), chance) for words, chance in worded if words is not None])
            key = following, frozenset(arrivals(moves).items())
            if key not in seen and (len(queue) < _LOOK or len(adversary.allowed(summary)) == 1):
                seen.add(key)
                smaller = adversary.requests.stabiliser(request, stabiliser)
                queue.append((longer, adversary.after(summary, request), smaller, following, arrivals(moves)))


def _joined(answers: list[tuple[str, Exact]]) -> Iterator[str]:
    """Answers to one history share a line, and its beginning."""
    if len(answers) > 1:
        lead = answers[0][0].rpartition(": ")[0] + ": "
        if all(words.startswith(lead) for words, _ in answers):
            yield lead + ", ".join(f"{words.removeprefix(lead)} ({short(chance, 15)})" for words, chance in answers)
            return
    for words, chance in answers:
        yield words if chance == 1 else f"{words} with probability {short(chance)}"


def fractional_lines(strategy: FractionalStrategy) -> Iterator[str]:
    for history in sorted(strategy._answers, key=len):
        requests = strategy.rules.adversary.values(history)
        x = [short(round(v, 5) if isinstance(v, float) else v, 11) for v in strategy.answer(requests)]
        yield f"after {spell(requests, 8)}: x = ({', '.join(x)})"


def adversary_lines(turns: list[dict[str, Any]]) -> Iterator[str]:
    """The deterministic adversary, turn by turn."""
    for number, turn in enumerate(turns):
        if turn["request"] is not None:
            onward = {a: "stop" if turns[to]["request"] is None else f"turn {to}" for a, to in turn["replies"].items()}
            yield f"turn {number}: send {turn['request']}; " + ", ".join(f"{a} -> {to}" for a, to in onward.items())


def chain_lines(chain: list[dict[str, Any]]) -> Iterator[str]:
    for number, node in enumerate(chain):
        steps = [
            f"{step['requests'][0]}{' then force' * (len(step['requests']) > 1)} -> {step['to']} "
            f"({short(read_bound(step['probability']), 15)})"
            for step in node["steps"]
        ]
        yield f"node {number}: send " + ", or ".join(steps)


def prior_table(adversary: Adversary, orbits: Mapping[tuple[int, ...], Exact], exact_: bool, most: int) -> list[Block]:
    """A line per orbit, the shortest inputs first."""
    rows = []
    for history in sorted(orbits, key=len)[:most]:
        size, mass = len(adversary.orbit(history)), orbits[history]
        words = input_words(adversary.game, adversary.values(history))
        rows.append([short(mass if exact_ else float(mass)), words + (f"  (one of {size} relabellings)" * (size > 1))])
    rows += [["...", f"{len(orbits) - most} more; --json lists them all"]] * (len(orbits) > most)
    return [Table((), rows)]
