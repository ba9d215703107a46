"""Posterior matching and the Bayes-optimal algorithm for one game and model, on any number of priors."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property

from minimax.core.models import fractional_rules, integral_rules, require_horizon
from minimax.games.budget import Budget
from minimax.games.errors import InputError, unknown
from minimax.games.graph.adversary import Adversary, ask
from minimax.games.graph.filtering import chain_forecasts
from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.forecasts import Forecasts
from minimax.games.graph.fractional_rules import FractionalRules, Vector
from minimax.games.graph.numbering import Word
from minimax.games.graph.orbit_rules import OrbitRules
from minimax.games.graph.prefixes import PrefixTree
from minimax.games.model.fractional_game import FractionalGame
from minimax.games.model.game import Problem, comparator_of, is_vouched
from minimax.games.model.orbit_prior import OrbitPrior
from minimax.games.model.posterior_rule import NO_THEOREM, Reduction, Rule, Setting
from minimax.games.model.prior import ChainPrior, Prior
from minimax.games.values.numbers import Exact, Q, fraction, ratio_of
from minimax.posterior import engine, integral
from minimax.posterior.engine import Posterior, Run
from minimax.posterior.hindsight import Optima, TieBreak
from minimax.posterior.inequalities import inequality
from minimax.results.performance import Performance
from minimax.solvers.fractional.online import best_reply, binding_inputs
from minimax.strategies.finite import PriorStrategy, Strategy
from minimax.strategies.fractional import FractionalStrategy
from minimax.strategies.martingale import Martingale, Weights
from minimax.strategies.orbit import OrbitStrategy
from minimax.strategies.policy import Policy
from minimax.text import wording

RULES = ("capped", "plain", "doubling")
BAYES = "Bayes-optimal algorithm"


def prior_model(game: Problem, model: str | None) -> str:
    model = model or ("fractional" if isinstance(game, FractionalGame) and not comparator_of(game) else "randomized")
    if model not in ("fractional", "randomized"):
        raise unknown("model for a prior", model, ("fractional", "randomized"))
    return model


def _playable(rules: FractionalRules, answers: Mapping[Word, Vector], exact: bool) -> FractionalStrategy:
    kind = OrbitStrategy if isinstance(rules, OrbitRules) else FractionalStrategy
    return kind(rules, answers, exact, "in the prior's support")


class Matcher:
    """Priors are taken as they are, without symmetry; optima in hindsight are kept from one prior to the next.

    A matcher for an `orbit` serves that prior alone, through its representative.
    """

    def __init__(
        self,
        game: Problem,
        model: str | None,
        budget: Budget,
        rule: str = "capped",
        tie_break: TieBreak = "least-norm",
        orbit: OrbitPrior | None = None,
    ) -> None:
        require_horizon(game, "a prior")
        self.model = prior_model(game, model)
        if rule not in RULES:
            raise unknown("rule", rule, RULES)
        self.game, self.budget, self.capped, self.tie_break = game, budget, rule != "plain", tie_break
        self.rule: Rule | None = ask("rule", game.rule) if isinstance(game, FractionalGame) else None
        self.doubling = rule == "doubling" if self.rule and self.rule.doubles and self.model == "fractional" else None
        if rule == "doubling" and not self.doubling:
            raise InputError("rule: doubling is for set cover and load balancing, in the fractional model")
        self.rounding = self.rule.rounding() if self.rule and self.model == "randomized" and self.has_rule else None
        self.rules: Rules | FractionalRules
        if orbit is not None and isinstance(game, FractionalGame):
            self.rules = OrbitRules(game, orbit, budget)
        else:
            self.rules = (fractional_rules if self.model == "fractional" else integral_rules)(game, False, budget)
        self.adversary: Adversary = self.rules.adversary
        if isinstance(self.rules, Rules) and not is_vouched(game):
            self.rules.require_no_dead_end()
        if isinstance(self.rules, FractionalRules) or self.rounding:
            fractional = (
                self.rules if isinstance(self.rules, FractionalRules) else fractional_rules(game, False, budget)
            )
            self.optima = Optima(fractional, None if isinstance(self.rule, Reduction) else self.rule, tie_break)
        if isinstance(self.rule, Reduction) and self.has_rule:
            self._reduced = Optima(fractional_rules(self.rule.game, False, budget), self.rule.inner, tie_break)
        self._hindsight: dict[Word, list[dict[Hashable, Exact]]] = {}

    @cached_property
    def _binding(self) -> list[Word]:
        return binding_inputs(self.optima.rules)

    @property
    def has_rule(self) -> bool:
        return (self.rule is not None or self.model == "randomized") and not comparator_of(self.game)

    def opts(self, histories: Iterable[Word]) -> dict[Word, Exact]:
        """OPT of those histories that are inputs."""
        rules, adversary = self.rules, self.adversary
        tree = PrefixTree(adversary, listed := list(histories))
        if isinstance(rules, FractionalRules):
            found = self.optima.of(listed)
            return {h: found[h].opt for h in listed if adversary.admits(tree.nodes[h].summary, found[h].opt)}
        inputs = rules.opts(tree)
        for history in inputs.keys() & listed if rules.has_negative or adversary.has_benchmark else ():
            rules.require_ratio(inputs[history], f"on the input {adversary.spell(history)}")
        return {history: inputs[history] for history in listed if history in inputs}

    def weights(self, prior: Prior) -> Weights:
        """A prior by request numbers; refuses one with a sequence that is no input."""
        weights, places = dict[Word, Exact](), {}
        listed = {self.rules.prior.representative: Fraction(1)} if isinstance(self.rules, OrbitRules) else prior
        for sequence, mass in listed.items():
            self.budget.tick("reading the prior")
            place = prior.places.get(sequence, prior.name)
            try:
                history = self.adversary.read(sequence)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            weights[history], places[history] = weights.get(history, 0) + Q(mass.numerator, mass.denominator), place
        inputs = self.opts(weights)
        for history in weights:
            if history not in inputs:
                raise InputError(
                    f"{places[history]}: the input {self.adversary.spell(history)} breaks the game's promise"
                )
        return weights

    def _performance(
        self, name: str, prior: Weights, cost: Exact, strategy: Strategy | FractionalStrategy, exact: bool
    ) -> Performance:
        opts = self.opts(prior)
        return self._rated(name, cost, sum(mass * opts[history] for history, mass in prior.items()), strategy, exact)

    def _rated(
        self, name: str, cost: Exact, opt: Exact, strategy: Strategy | FractionalStrategy, exact: bool
    ) -> Performance:
        rules = self.rules
        if rules.sign < 0 and cost + self.adversary.additive < 0:
            raise InputError(f"{name} loses on average on this prior, so a ratio has no meaning")
        exact = exact and not rules.smooth
        cost = 0 if not exact and not opt and cost < 1e-7 else cost
        values = ratio_of(cost, opt, self.adversary.additive, rules.sign), cost, opt
        ratio, paid, best = (fraction(value) if exact else float(value) for value in values)
        return Performance(
            name, ratio, paid, best, strategy, wording.expected_ratio(self.game), self.budget.assumptions
        )

    def forecasts(self, prior: Prior) -> Forecasts:
        assert isinstance(self.rules, Rules)
        if isinstance(prior, ChainPrior):
            return chain_forecasts(self.rules, prior)
        return Forecasts.of_inputs(self.rules, self.weights(prior))

    def best_policy(self, forecasts: Forecasts) -> Performance:
        policy, sign = Policy(forecasts), self.rules.sign
        return self._rated(BAYES, sign * policy.cost, sign * forecasts.opt, policy, True)

    def bayes(self, prior: Weights) -> Performance:
        rules, name = self.rules, BAYES
        if isinstance(rules, FractionalRules):
            answers, cost = best_reply(rules, prior, self._binding)
            strategy = _playable(rules, answers, not rules.smooth)
            return self._performance(name, prior, cost, strategy, True)
        policy = Policy(Forecasts.of_inputs(rules, prior))
        return self._performance(name, prior, rules.sign * policy.cost, policy, True)

    def _translated(self, weights: Weights, adversary: Adversary) -> dict[Word, Exact]:
        return {adversary.read(self.adversary.values(history)): mass for history, mass in weights.items()}

    def _best_run(self, optima: Optima, prior: Weights) -> tuple[Run, Posterior]:
        rules, rule = optima.rules, optima.rule
        posterior = Posterior(optima, prior, engine.doubled_guesses(rules, prior) if self.doubling else None)
        assert rule is not None
        ahead = PrefixTree(rules.adversary, self._binding if optima is self.optima and rule.project else ())
        runs = (
            engine.play(
                rules,
                rule,
                name,
                posterior.tree,
                prior,
                engine.follow(optima, posterior.peaks, fix),
                posterior.exact,
                ahead,
            )
            for name, fix in rule.corrections(self.capped).items()
        )
        return min(runs, key=lambda run: rules.sign * run.expected), posterior

    def _fractional(self, prior: Weights) -> tuple[Run, Posterior]:
        rule, rules = self.rule, self.optima.rules
        if not isinstance(rule, Reduction):
            return self._best_run(self.optima, prior)
        tree, other, reduced = PrefixTree(rules.adversary, prior), self._reduced.rules.adversary, dict[Word, Exact]()
        images = {h: other.read(map(rule.request, rules.adversary.values(h))) for h in tree.nodes}
        for history, mass in prior.items():
            reduced[images[history]] = reduced.get(images[history], 0) + mass
        run, posterior = self._best_run(self._reduced, reduced)
        wanted = {
            h: rule.translate(rules.adversary.values(h), [run.answers[image[:t]] for t in range(1, len(h) + 1)])
            for h, image in images.items()
            if h
        }
        return engine.play(
            rules, rule, rule.name, tree, prior, wanted, posterior.exact, PrefixTree(rules.adversary)
        ), posterior

    def _optimal_answers(self, history: Word) -> list[dict[Hashable, Exact]]:
        assert isinstance(self.rules, Rules)
        if callable(self.tie_break):
            raise InputError("tie_break: a function goes with the fractional model only")
        if history not in self._hindsight:
            self._hindsight[history] = integral.optimal_answers(self.rules, history, self.tie_break == "vertex")
        return self._hindsight[history]

    def _answer_levels(self, history: Word) -> dict[Hashable, Exact]:
        return {(t, a): p for t, chances in enumerate(self._optimal_answers(history), 1) for a, p in chances.items()}

    def match(self, prior: Weights, details: bool = True) -> Performance:
        """Run posterior matching. `details` adds the martingale inequality."""
        if comparator_of(self.game):
            raise InputError(
                "posterior matching follows OPT's answers, so it does not go with a comparator; try `bayes`"
            )
        if not self.has_rule:
            raise InputError(
                "the paper has no posterior-matching rule for this fractional game; try --model randomized"
            )
        opts, rule, rules = self.opts(prior).values(), self.rule, self.rules
        setting = Setting(self.capped, min(opts), max(opts), self.doubling)
        if isinstance(rules, Rules) and not self.rounding:
            tables, cost = integral.run_tables(rules, prior, integral.sampling(rules, prior, self._optimal_answers))
            found = self._performance("sampling from the posterior", prior, cost, PriorStrategy(rules, tables), True)
            found._guaranteed(rule.sampling_guarantee(setting) if rule else NO_THEOREM)
            found._posterior = Martingale(PrefixTree(self.adversary, prior), prior, self._answer_levels)
            return found
        assert rule is not None
        fractional = self.optima.rules
        own = prior if fractional is rules else self._translated(prior, fractional.adversary)
        (run, posterior), guarantee = self._fractional(own), rule.guarantee(setting)
        if self.rounding:
            rounded = Rules(self.rounding[0], False, self.budget)
            targets = {rounded.adversary.read(fractional.adversary.values(h)): state for h, state in run.states.items()}
            policy = integral.coupling(rounded, self.rounding[1], targets, posterior.exact, rule.may_round)
            tables, cost = integral.run_tables(rounded, self._translated(prior, rounded.adversary), policy)
            found = self._performance(
                f"{run.name}, coupled", prior, cost, PriorStrategy(rounded, tables), posterior.exact
            )
            guarantee = guarantee if guarantee.bound is None else rule.rounded(guarantee)
        else:
            name = run.name + " with guess and double" * bool(self.doubling)
            name += f", moved to the nearest feasible answer {run.projected} times" * bool(run.projected)
            strategy = _playable(fractional, run.answers, posterior.exact)
            found = self._performance(name, prior, run.expected, strategy, posterior.exact)
        found._guaranteed(guarantee)
        if (
            rule.tested
            and guarantee.bound is not None
            and rules.sign * found.ratio > rules.sign * guarantee.bound + 1e-6
        ):
            found.guarantee, found.reason = None, f"this prior shows that it is false that {rule.tested}"
        elif rule.tested and guarantee.bound is not None:
            self.budget.assume(f"the guarantee rests on a test at random points, not on a proof, that {rule.tested}")
        if not isinstance(rule, Reduction):
            found._posterior = posterior
            found.inequality = inequality(fractional, rule, posterior, run) if details and not self.doubling else None
        return found
