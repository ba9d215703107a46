"""`evaluate`: a given algorithm's exact ratio, its worst input, and its distance from the optimum."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from minimax.core.models import (
    budget_for,
    choose_model,
    fractional_rules,
    grid_rules,
    grid_source,
    integral_game,
    integral_rules,
)
from minimax.core.optimum import Optimum
from minimax.evaluation import scoring
from minimax.evaluation.algorithms import Algorithm, find_algorithm, without_coins
from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, LimitError
from minimax.games.forms.variant import unbounded_form
from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.fractional_rules import FractionalRules
from minimax.games.graph.prefixes import PrefixTree
from minimax.games.values.numbers import INF, Bound, fraction, ratio_of
from minimax.posterior.matcher import Matcher
from minimax.posterior.prior_sources import PriorLike, find_prior
from minimax.results.evaluation import Evaluation
from minimax.solvers.fractional.online import admitted, all_optima


def evaluate(
    game: GameLike,
    /,
    algorithm: object,
    *,
    model: str | None = None,
    grid: int | None = None,
    prior: PriorLike | None = None,
    encoding: str | None = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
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


def _number(rules: Rules | FractionalRules, value: Bound) -> Fraction | float:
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
