"""Posterior matching with fractional answers: in the game itself, or through a reduction to another."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from minimax.core.models import fractional_rules
from minimax.games.errors import InputError, unknown
from minimax.games.graph.numbering import Word
from minimax.games.graph.prefixes import PrefixTree
from minimax.games.model.game import Problem
from minimax.games.model.posterior_rule import Reduction
from minimax.games.values.numbers import Exact
from minimax.posterior import engine
from minimax.posterior.engine import Posterior, Run
from minimax.posterior.hindsight import Optima
from minimax.posterior.prior_game import PriorGame, posterior_rule, prior_model
from minimax.strategies.martingale import Weights

RULES = ("capped", "plain", "doubling")


class Variant(NamedTuple):
    """What `--rule` chooses."""

    capped: bool
    #: None where the rule cannot guess and double.
    doubling: bool | None


def read_variant(game: Problem, model: str | None, name: str = "capped") -> Variant:
    is_fractional = prior_model(game, model) == "fractional"
    if name not in RULES:
        raise unknown("rule", name, RULES)
    rule = posterior_rule(game)
    if rule is not None and rule.doubles and is_fractional:
        return Variant(name != "plain", name == "doubling")
    if name == "doubling":
        raise InputError("rule: doubling is for set cover and load balancing, in the fractional model")
    return Variant(name != "plain", None)


class FractionalMatcher:
    """Its priors are in the request numbers of the game's fractional rules."""

    def __init__(self, known: PriorGame, variant: Variant) -> None:
        self._known = known
        self._variant = variant

    def run(self, prior: Weights) -> tuple[Run, Posterior]:
        known = self._known
        if isinstance(known.rule, Reduction):
            return self._through(known.rule, prior)
        assert known.rule is not None
        return self._best_run(known.optima, prior, known.binding if known.rule.project else ())

    def _best_run(self, optima: Optima, prior: Weights, binding: Iterable[Word] = ()) -> tuple[Run, Posterior]:
        """Of the rule's corrections, the one that does best on this prior."""
        rules = optima.rules
        rule = optima.rule
        assert rule is not None
        guesses = engine.doubled_guesses(rules, prior) if self._variant.doubling else None
        posterior = Posterior(optima, prior, guesses)
        ahead = PrefixTree(rules.adversary, binding)
        runs = []
        for name, correction in rule.corrections(self._variant.capped).items():
            wanted = engine.follow(optima, posterior.peaks, correction)
            runs.append(engine.play(rules, rule, name, posterior.tree, prior, wanted, posterior.exact, ahead))
        return min(runs, key=lambda run: rules.sign * run.expected), posterior

    @cached_property
    def _reduced(self) -> Optima:
        known = self._known
        assert isinstance(known.rule, Reduction)
        return Optima(fractional_rules(known.rule.game, False, known.budget), known.rule.inner, known.tie_break)

    def _through(self, rule: Reduction, prior: Weights) -> tuple[Run, Posterior]:
        """Play the reduced game on the image of the prior, and translate its answers back."""
        rules = self._known.optima.rules
        values = rules.adversary.values
        tree = PrefixTree(rules.adversary, prior)
        read = self._reduced.rules.adversary.read
        images = {history: read(map(rule.request, values(history))) for history in tree.nodes}
        reduced: dict[Word, Exact] = {}
        for history, mass in prior.items():
            reduced[images[history]] = reduced.get(images[history], 0) + mass
        inner, posterior = self._best_run(self._reduced, reduced)
        wanted = {}
        for _, node in tree.steps():
            image = images[node.history]
            answers = [inner.answers[image[:length]] for length in range(1, len(image) + 1)]
            wanted[node.history] = rule.translate(values(node.history), answers)
        run = engine.play(rules, rule, rule.name, tree, prior, wanted, posterior.exact, PrefixTree(rules.adversary))
        return run, posterior
