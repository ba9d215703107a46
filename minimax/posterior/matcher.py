"""Posterior matching on a prior, with its guarantee: fractional, rounded by a coupling, or by sampling."""

from collections.abc import Hashable

from minimax.games.errors import InputError
from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.numbering import Word
from minimax.games.graph.prefixes import PrefixTree
from minimax.games.model.game import comparator_of
from minimax.games.model.posterior_rule import NO_THEOREM, Guarantee, Reduction, Rounding, Rule, Setting
from minimax.games.values.numbers import Exact
from minimax.posterior import integral
from minimax.posterior.engine import Run
from minimax.posterior.fractional import FractionalMatcher, Variant
from minimax.posterior.inequalities import inequality
from minimax.posterior.prior_game import PriorGame, playable
from minimax.results.performance import Performance
from minimax.strategies.martingale import Martingale, Weights
from minimax.strategies.policy import Policy


class Matcher:
    def __init__(self, known: PriorGame, variant: Variant) -> None:
        self.known = known
        self.variant = variant
        self.has_rule = (known.rule is not None or known.model == "randomized") and not comparator_of(known.game)
        self._rounding: Rounding | None = None
        if self.has_rule and known.rule is not None and known.model == "randomized":
            self._rounding = known.rule.rounding()
        self._fractional = FractionalMatcher(known, variant)
        self._hindsight: dict[Word, list[dict[Hashable, Exact]]] = {}

    def match(self, prior: Weights, details: bool = True) -> Performance:
        """`details` adds the martingale inequality."""
        known = self.known
        if comparator_of(known.game):
            raise InputError(
                "posterior matching follows OPT's answers, so it does not go with a comparator; try `bayes`"
            )
        if not self.has_rule:
            raise InputError(
                "the paper has no posterior-matching rule for this fractional game; try --model randomized"
            )
        opts = known.opts(prior)
        opt = sum(mass * opts[history] for history, mass in prior.items())
        setting = Setting(self.variant.capped, min(opts.values()), max(opts.values()), self.variant.doubling)
        if isinstance(known.rules, Rules) and self._rounding is None:
            return self._by_sampling(known.rules, prior, opt, setting)
        assert known.rule is not None
        return self._by_fractions(known.rule, prior, opt, setting, details)

    def _by_fractions(self, rule: Rule, prior: Weights, opt: Exact, setting: Setting, details: bool) -> Performance:
        known = self.known
        rules = known.optima.rules
        run, posterior = self._fractional.run(known.translated(prior, rules.adversary))
        guarantee = rule.guarantee(setting)
        if self._rounding is None:
            strategy = playable(rules, run.answers, posterior.exact)
            found = known.performance(self._name(run), run.expected, opt, strategy, posterior.exact)
        else:
            coupled, cost = self._coupled(rule, self._rounding, run, prior, posterior.exact)
            found = known.performance(f"{run.name}, coupled", cost, opt, coupled, posterior.exact)
            if guarantee.bound is not None:
                guarantee = rule.rounded(guarantee)
        found._guaranteed(self._unless_refuted(rule, guarantee, found))
        if not isinstance(rule, Reduction):
            found._posterior = posterior
            if details and not self.variant.doubling:
                found.inequality = inequality(rules, rule, posterior, run)
        return found

    def _name(self, run: Run) -> str:
        name = run.name
        if self.variant.doubling:
            name += " with guess and double"
        if run.projected:
            name += f", moved to the nearest feasible answer {run.projected} times"
        return name

    def _unless_refuted(self, rule: Rule, guarantee: Guarantee, found: Performance) -> Guarantee:
        """A guarantee may rest on a hypothesis that has only been tested. A prior that breaks it refutes that."""
        if not rule.tested or guarantee.bound is None:
            return guarantee
        sign = self.known.rules.sign
        if sign * found.ratio > sign * guarantee.bound + 1e-6:
            return Guarantee(None, f"this prior shows that it is false that {rule.tested}")
        self.known.budget.assume(f"the guarantee rests on a test at random points, not on a proof, that {rule.tested}")
        return guarantee

    def _coupled(self, rule: Rule, rounding: Rounding, run: Run, prior: Weights, exact: bool) -> tuple[Policy, Exact]:
        """The integral strategy whose marginals are the run's states, and its expected cost."""
        known = self.known
        game, marginals = rounding
        rules = Rules(game, False, known.budget)
        values = known.optima.rules.adversary.values
        targets = {rules.adversary.read(values(history)): state for history, state in run.states.items()}
        coupling = integral.coupling(rules, marginals, targets, exact, rule.may_round)
        return integral.policy_of(known.forecasts(prior, rules), coupling)

    def _by_sampling(self, rules: Rules, prior: Weights, opt: Exact, setting: Setting) -> Performance:
        known = self.known
        sampling = integral.sampling(rules, prior, self._optimal_answers)
        policy, cost = integral.policy_of(known.forecasts(prior, rules), sampling)
        found = known.performance("sampling from the posterior", cost, opt, policy)
        found._guaranteed(NO_THEOREM if known.rule is None else known.rule.sampling_guarantee(setting))
        found._posterior = Martingale(PrefixTree(known.adversary, prior), prior, self._answer_levels)
        return found

    def _optimal_answers(self, history: Word) -> list[dict[Hashable, Exact]]:
        rules = self.known.rules
        tie_break = self.known.tie_break
        assert isinstance(rules, Rules)
        if callable(tie_break):
            raise InputError("tie_break: a function goes with the fractional model only")
        if history not in self._hindsight:
            self._hindsight[history] = integral.optimal_answers(rules, history, single=tie_break == "vertex")
        return self._hindsight[history]

    def _answer_levels(self, history: Word) -> dict[Hashable, Exact]:
        rounds = enumerate(self._optimal_answers(history), 1)
        return {(number, answer): chance for number, chances in rounds for answer, chance in chances.items()}
