"""`explain` for one given prior: the bound that it proves, or posterior matching on one of its inputs."""

from contextlib import suppress
from dataclasses import replace

from minimax.commands import hidden
from minimax.commands.assumed_prior import NAME
from minimax.commands.call import Call
from minimax.commands.one_input import long_enough, played, read_input
from minimax.core.engines import solve_task
from minimax.core.kinds.hidden import AgainstSeveralPriors
from minimax.core.kinds.kind import LISTED_PREFIXES
from minimax.core.optimum import Optimum
from minimax.core.support import kind_of, refusal_of, traits_of
from minimax.core.task import Task
from minimax.evaluation.algorithms import Algorithm, find_algorithm
from minimax.games.errors import InputError, LimitError, OutOfTime
from minimax.games.graph.integral.rules import Rules
from minimax.games.graph.priors.lots import of_inputs
from minimax.games.model.game import History
from minimax.games.model.prior import each_prior
from minimax.games.model.words import words_of
from minimax.games.values.numbers import text
from minimax.posterior.matcher import Matcher
from minimax.posterior.off_prior import Everywhere
from minimax.posterior.performance import performance
from minimax.posterior.prior_game import PriorGame, posterior_rule, prior_model
from minimax.posterior.prior_sources import Priors, among_priors
from minimax.posterior.variants import read_variant
from minimax.results.explanation import Explanation
from minimax.results.performance import Performance
from minimax.results.result import Result
from minimax.strategies.martingale import Weights
from minimax.teaching.bound_text import BoundText
from minimax.teaching.posterior_text import PosteriorText, Run, beliefs
from minimax.teaching.prior_proof import PriorProof
from minimax.text import wording
from minimax.text.documents import Block


def bound(call: Call) -> Explanation:
    (source,) = each_prior(call.options.prior)
    with call.begun("bound") as task:
        if task.model == "deterministic":
            task = replace(task, model="randomized")
            call.notes.append("a prior bounds the algorithms with coins too, so this is for the randomized model")
        write = _on_worlds if kind_of(task).has_worlds else _on_inputs
        reply, words, on_prior = write(task, source, call)
        content = words.blocks(on_prior, Optimum(task, hurried=True).ratio)
        result: Result | Performance = reply
        if refusal_of([*traits_of(task), AgainstSeveralPriors.trait], "explain") is None:
            # The result is then that of `solve --prior`, whose attributes and keys a caller may rely on.
            with suppress(LimitError, OutOfTime):
                among, _ = among_priors(task, [source], call.options.encoding)
                result = Result(solve_task(replace(task, among=among)))
    result.notes = call.notes
    return Explanation(result, content, {"bound": text(reply._score)})


def _on_worlds(task: Task, source: object, call: Call) -> tuple[Performance, BoundText, list[Block]]:
    reply, given, rules, masses = hidden.best_reply(task, source, call.options.encoding)
    call.notes += [*given.notes, *reply.notes]
    words = BoundText(task, given.name, reply)
    return reply, words, words.on_worlds(rules, masses)


def _on_inputs(task: Task, source: object, call: Call) -> tuple[Performance, BoundText, list[Block]]:
    priors = Priors(task.game, task.model, task.budget, "vertex", task.question)
    known, given = priors.find(source, encoding=call.options.encoding, orbits=False)
    call.notes += given.notes
    reply = known.bayes(given)
    proof = None
    if given._is_list or not isinstance(known.rules, Rules) or given._chain.listed(LISTED_PREFIXES):
        proof = PriorProof(known.rules, of_inputs(known.weights(given)), known.rules.smooth)
    words = BoundText(task, given.name, reply)
    return reply, words, words.on_inputs(proof)


def posterior_table(call: Call) -> Explanation:
    options = call.options
    if options.algorithm != NAME:
        raise InputError(f"algorithm: `explain` takes {NAME} only; `evaluate --input` runs any algorithm on an input")
    sources = each_prior("hardest" if options.prior is None else options.prior)
    if len(sources) != 1:
        raise InputError("prior: posterior matching believes in one prior; give just one")
    with call.begun("matching-table") as task:
        # The game's fractional form, if posterior matching is defined there.
        model = options.model or (prior_model(task.game, None) if posterior_rule(task.game) else "randomized")
        task = replace(task, model=prior_model(task.game, model))
        if options.input is not None:
            task = long_enough(task, call)
        table = _table(task, sources[0], call)
    table.performance.notes = call.notes
    return Explanation(table.performance, table.blocks(), {"game": wording.game_json(task.game)} | table.to_json())


def _table(task: Task, source: object, call: Call) -> PosteriorText:
    options = call.options
    priors = Priors(task.game, task.model, task.budget, options.tie_break or "least-norm")
    known, given = priors.find(source, encoding=options.encoding, orbits=False)
    call.notes += given.notes
    weights = known.weights(given)
    variant = read_variant(task.game, task.model, options.rule or "capped", options.threshold, options.link)
    matcher = Matcher(known, variant)
    found = performance(matcher, weights, details=False)
    everywhere = Everywhere(matcher, weights)
    if options.input is None:
        requests = _dearest(known, weights, everywhere.on_prior.costs)
    else:
        requests = read_input(known, options.input)
    history = known.adversary.read(requests)
    play = everywhere.covering(requests)
    if history not in play.costs:  # it only begins some of the prior's inputs, but needs an X* of its own
        play = matcher.play({history: 0, **weights})
    own = replace(find_algorithm(task.game, everywhere.strategy, task.budget), rounded=not play.exact)
    solved = priors.optimum.solved if priors.optimum.ratio is not None else None
    optimal = None
    if solved is not None and solved.strategy is not None:
        optimal = _run(task, find_algorithm(task.game, Result(solved).strategy, task.budget), requests)
    call.notes += [priors.optimum.note] if priors.optimum.note else []
    return PosteriorText(
        game=task.game,
        model=task.model,
        rule=known.rule,
        prior_name=given.name,
        performance=found,
        requests=requests,
        chance=weights.get(history, 0),
        opt=known.opts([history])[history],
        beliefs=beliefs(matcher, play, requests),
        own=_run(task, own, requests),
        optimal=optimal,
        minimax=priors.optimum.ratio,
    )


def _dearest(known: PriorGame, weights: Weights, costs: Weights) -> History:
    """The input of the prior on which the algorithm is furthest from OPT, since that one has the most to show."""
    opts = known.opts(weights)
    dearest = max(weights, key=lambda history: (known.rules.sign * (costs[history] - opts[history]), weights[history]))
    return known.adversary.values(dearest)


def _run(task: Task, algorithm: Algorithm, requests: History) -> Run:
    rounds, rules = played(task, algorithm, requests)
    return Run(rounds, None if rules is None else words_of(rules.game))
