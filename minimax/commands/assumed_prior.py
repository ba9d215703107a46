"""Posterior matching as an algorithm for `evaluate`: the rule for the prior that it assumes."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, cast

from minimax.evaluation.algorithms import Algorithm, find_algorithm
from minimax.games.budget import Budget
from minimax.games.errors import InputError, LimitError
from minimax.games.model.game import Problem
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher
from minimax.posterior.off_prior import Everywhere
from minimax.posterior.prior_sources import PriorLike, Priors
from minimax.posterior.variants import read_variant

NAME = "posterior-matching"


class Assumption(NamedTuple):
    """The options that go with posterior matching, as they were given."""

    assume: object
    rule: object
    tie_break: object
    threshold: object
    link: object

    def applies(self, game: Problem, algorithm: object) -> bool:
        """A game's own algorithm of this name wins, unless one of these options is given."""
        given = [name for name, value in self._asdict().items() if value is not None]
        is_named = isinstance(algorithm, str) and algorithm == NAME
        if given and not is_named:
            raise InputError(f"{given[0]}: goes with --algorithm {NAME}")
        return is_named and (bool(given) or NAME not in game.algorithms())


def assumed_rule(
    game: Problem, typed: Assumption, model: str | None, encoding: str | None, budget: Budget
) -> tuple[Algorithm, list[str]]:
    """The algorithm, and what reading its prior had to assume."""
    if typed.assume is None:
        raise InputError(f"{NAME} needs a prior to believe in: give --assume PRIOR, such as --assume uniform")
    priors = Priors(game, model, budget, cast(TieBreak, typed.tie_break or "least-norm"))
    variant = read_variant(game, model, typed.rule or "capped", typed.threshold, typed.link)
    known, prior = priors.find(cast(PriorLike, typed.assume), encoding=encoding, orbits=False)
    rule = Everywhere(Matcher(known, variant), known.weights(prior))
    exact = rule.on_prior.exact
    with suppress(LimitError):  # a large game is still answered on the inputs of another prior
        exact = rule.cover().exact
    name = f"posterior matching for the prior {prior.name}"
    return replace(find_algorithm(game, rule.strategy, budget), name=name, rounded=not exact), prior.notes
