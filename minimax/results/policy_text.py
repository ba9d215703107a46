"""A Bayes-optimal policy as a table: in which rounds it gives which answer."""

from collections import defaultdict
from typing import NamedTuple

from minimax.games.graph.numbering import Request, State
from minimax.games.values.labels import label, spell_out
from minimax.strategies.policy import Policy


class Decision(NamedTuple):
    rounds: list[int]
    #: Empty unless the answer depends on more than round, state and request: then a history that calls for it.
    after: str
    state: str
    request: str
    answer: str


def decisions(policy: Policy) -> list[Decision]:
    """What it does wherever its own play brings it and leaves it a choice."""
    rules = policy.rules
    adversary = policy.rules.adversary
    # By forecast and state, a history that leads there.
    ways = defaultdict[int, dict[State, tuple[Request, ...]]](dict, {0: {rules.start: ()}})
    answers = defaultdict[tuple[int, State, Request], dict[tuple[Request, ...], str]](dict)
    for memory, onward in enumerate(policy.onward):
        for state, history in ways.pop(memory).items():
            for request, following in onward.items():
                move = policy._options(memory, request, state)[0].move
                ways[following].setdefault(move.target, (*history, request))
                if len(rules.moves(state, request)) > 1:
                    answers[len(history) + 1, state, request][history] = label(move.answer)
    rounds = defaultdict[tuple[str, str, str, str], list[int]](list)
    for (number, state, request), given in answers.items():
        alike = len(set(given.values())) == 1
        for history, answer in [*given.items()][: 1 if alike else None]:
            after = "" if alike else spell_out(adversary.values(history))
            rounds[after, rules.states.label(state), adversary.requests.label(request), answer].append(number)
    return [Decision(numbers, *key) for key, numbers in rounds.items()]
