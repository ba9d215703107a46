"""`evaluate`: a given algorithm's exact ratio, its worst input, and its distance from the optimum."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

from minimax import scoring, wording
from minimax.algorithms import Algorithm, find_algorithm, without_coins
from minimax.comparing import Optimum
from minimax.documents import Block, Lines, Presentable, both, json_number, short
from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, LimitError
from minimax.games.labels import plain, spell
from minimax.games.model import History, Problem
from minimax.games.numbers import INF, Exact, fraction, ratio_of, text
from minimax.games.prefixes import PrefixTree
from minimax.games.rounds import FractionalRules
from minimax.games.rules import Rules
from minimax.games.variant import unbounded_form
from minimax.models import (
    budget_for,
    choose_model,
    fractional_rules,
    grid_rules,
    grid_source,
    integral_game,
    integral_rules,
)
from minimax.posterior.matcher import Matcher
from minimax.posterior.sources import PriorLike, find_prior
from minimax.solvers.fractional import admitted, all_optima

Value = Fraction | float | None


@dataclass(repr=False)
class Evaluation(Presentable):
    """For an unbounded horizon the worst input is `worst_input` followed by `cycle`, again and again."""

    game: Problem
    algorithm: str
    model: str
    grid: int | None
    ratio: Value = None
    worst_input: History | None = None
    cost: Value = None
    opt: Value = None
    cycle: History | None = None
    additive: Value = None
    optimum: Value = None
    #: With a prior: its name, E[ALG]/E[OPT] on it, and its Bayes ratio.
    prior: str | None = None
    expected_ratio: Value = None
    bayes: Value = None
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    @property
    def gap(self) -> Value:
        """How much worse than the optimum the ratio is."""
        if self.ratio is None or self.optimum is None:
            return None
        return Fraction(0) if self.ratio == self.optimum else max(self.ratio - self.optimum, self.optimum - self.ratio)

    def to_json(self) -> dict[str, Any]:
        def fraction_of(value: Value) -> str | None:
            return text(value) if isinstance(value, Fraction) else None

        data = {
            "game": wording.game_json(self.game),
            "algorithm": self.algorithm,
            "model": self.model,
            "grid": self.grid,
            "sense": self.game.sense,
            "adversary": "oblivious",
            "ratio": json_number(self.ratio),
            "exact": fraction_of(self.ratio),
            "worst_input": plain(self.worst_input),
            "cycle": plain(self.cycle),
            "additive_constant": fraction_of(self.additive),
            "prior": self.prior,
        }
        for key in ("optimum", "gap", "expected_ratio", "bayes"):
            data |= {key: json_number(getattr(self, key)), f"{key}_exact": fraction_of(getattr(self, key))}
        return data | {"notes": self.notes} | wording.assumed_json(self.assumptions)

    def _blocks(self) -> list[Block]:
        lines = [wording.game_line(self.game)]
        if self.ratio is not None and self.worst_input is not None:
            kind = "exact" if isinstance(self.ratio, Fraction) or self.ratio == INF else "numerical"
            lines += [f"Ratio of {self.algorithm}: {both(self.ratio)} ({kind})"]
            lines += [f"  {wording.definition(self.game, self.model, self.grid)}"]
            if self.cycle is None:
                costs = f"ALG {short(self.cost)}, OPT {short(self.opt)}"
                lines += [f"Worst input: {wording.input_words(self.game, self.worst_input)} ({costs})"]
            else:
                lines += [f"Worst input: {spell(self.worst_input, 30)}, then {spell(self.cycle, 30)} for ever"]
                lines += [] if self.additive is None else [f"Additive constant: {short(self.additive)}"]
        if self.optimum is not None:
            gap = "this algorithm is optimal" if self.gap == 0 else f"this algorithm is {both(self.gap, 24)} away"
            lines += [f"Optimal {self.model} ratio: {both(self.optimum)}" + (f"; {gap}" * (self.gap is not None))]
        if self.prior is not None:
            lines += [
                f"On the prior {self.prior}: {wording.expected_ratio(self.game)} is {both(self.expected_ratio, 24)}"
            ]
            lines += [f"  the best possible there is {both(self.bayes, 24)}"]
        return [Lines(lines + wording.assumed(self.assumptions))]


def evaluate(
    game: GameLike,
    /,
    algorithm: Any,
    *,
    model: str | None = None,
    grid: int | None = None,
    prior: PriorLike | None = None,
    encoding: str | None = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: Any,
) -> Evaluation:
    """The exact competitive ratio of an algorithm: a name, a function, `file.py:name`, a strategy or a certificate.

    A function takes any of the arguments game, history, request, state and memory, by name. It returns an answer or
    {answer: probability}; if it takes `memory`, whose default is the first one, each answer is (answer, next memory).
    """
    problem = load_game(game, **parameters)
    with budget_for(problem, max_size, time_limit, progress) as budget:
        given = find_algorithm(problem, algorithm, budget)
        if given.model == "fractional" and model not in (None, "fractional"):
            raise InputError(f"model: {given.name} is a fractional algorithm")
        model, grid = choose_model(problem, model or given.model, given.grid if grid is None else grid)
        given = without_coins(given) if model == "deterministic" else given
        found, optimum = Evaluation(problem, given.name, model, grid), Optimum(problem, model, budget, grid)
        playing = cache(lambda: _playing_rules(found, given, budget))
        if prior is not None:
            _on_prior(found, given, playing, prior, encoding, optimum, budget)
        try:
            _worst_case(found, given, playing, budget)
        except LimitError as error:
            if prior is None:
                raise
            found.notes.append(f"the worst case is left out: {error}")
        found.optimum = optimum.ratio
    found.notes += [optimum.note] * bool(optimum.note)
    found.assumptions = budget.assumptions
    return found


def _playing_rules(found: Evaluation, given: Algorithm, budget: Budget) -> Rules:
    if found.grid is not None:
        source = grid_source(found.game, True, budget)
        return grid_rules(source, found.grid, all_optima(source)[0], False)
    game = integral_game(found.game, budget)
    return Rules(unbounded_form(game, budget) if given.unbounded else game, False, budget)


def _number(rules: Rules | FractionalRules, value: Exact) -> Any:
    return float(value) if rules.smooth else fraction(value)


def _worst_case(found: Evaluation, given: Algorithm, playing: Callable[[], Rules], budget: Budget) -> None:
    rules: Rules | FractionalRules
    if found.model == "fractional" and found.grid is None:
        # OPT is solved once per orbit, but the algorithm need not be symmetric and meets every input.
        symmetric, rules = fractional_rules(found.game, True, budget), fractional_rules(found.game, False, budget)
        tree = PrefixTree.complete(rules.adversary, 20)
        optima = admitted(symmetric, all_optima(symmetric)[0])
        orbits = {
            history: symmetric.adversary.representative(rules.adversary.values(history)) for history in tree.nodes
        }
        opts = {history: optima[least] for history, least in orbits.items() if least in optima}
        costs, additive = scoring.fractional_costs(rules, given, opts), rules.adversary.additive
        scores = (
            scoring.Score(ratio_of(costs[h], opt, additive, rules.sign), h, costs[h], opt) for h, opt in opts.items()
        )
        score = scoring.worst(scores, rules.sign)
    elif found.game.horizon == INF:
        rules = playing()
        ratio, lead, cycle, constant = scoring.unbounded_score(integral_rules(found.game, False, budget), rules, given)
        found.ratio, found.additive = _number(rules, ratio), None if constant is None else _number(rules, constant)
        found.worst_input, found.cycle = rules.adversary.values(lead), rules.adversary.values(cycle)
        return
    else:
        rules = playing()
        score = scoring.worst(scoring.finite_scores(rules, given), rules.sign)
    found.ratio, found.cost, found.opt = (_number(rules, value) for value in (score.ratio, score.cost, score.opt))
    found.worst_input = rules.adversary.values(score.history)


def _on_prior(
    found: Evaluation,
    given: Algorithm,
    playing: Callable[[], Rules],
    source: PriorLike,
    encoding: str | None,
    optimum: Optimum,
    budget: Budget,
) -> None:
    matcher = Matcher(
        found.game, "fractional" if found.model == "fractional" else "randomized", budget, tie_break="vertex"
    )
    if found.model == "deterministic":
        optimum = Optimum(found.game, "randomized", budget)
    prior = find_prior(matcher, source, optimum.hardest, encoding=encoding)
    weights, rules = matcher.weights(prior), matcher.rules
    if isinstance(rules, FractionalRules) and found.grid is None:
        costs = scoring.fractional_costs(rules, given, weights)
    else:
        theirs = {history: playing().adversary.read(matcher.adversary.values(history)) for history in weights}
        by_theirs = scoring.Runner(playing(), given).costs(theirs.values())
        costs = {history: by_theirs[other] for history, other in theirs.items()}
    cost, opt = (sum(mass * values[h] for h, mass in weights.items()) for values in (costs, matcher.opts(weights)))
    found.expected_ratio = _number(rules, ratio_of(cost, opt, matcher.adversary.additive, rules.sign))
    found.prior, found.bayes = prior.name, matcher.bayes(weights).ratio
    found.notes += prior.notes
