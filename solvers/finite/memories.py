"""The strategy behind a depth-first search's verdict that a ratio can be kept."""

from minimax.games.graph.numbering import Request, State
from minimax.games.graph.offline import OfflinePosition
from minimax.games.values.labels import label
from minimax.games.values.numbers import INF, Bound
from minimax.games.values.worklist import Worklist
from minimax.solvers.finite.excess_search import ExcessSearch, Threat
from minimax.solvers.proof import Memory

#: For some requests, the answer and the number of the next memory.
_Plan = tuple[tuple[Request, str, int], ...]
#: What an answer counts against the size limit, and its effort.
ANSWER_WEIGHT = 1
ANSWER_EFFORT = 1e-5


def written_memories(search: ExcessSearch, horizon: int) -> list[Memory]:
    """Where the relaxation has an answer, its memories take over. They serve many positions at once."""
    rules = search.rules
    writer = _Writer(horizon)
    first = writer.memory(search, search.offline.root, rules.start, rules.adversary.additive, horizon)
    order = Worklist(first)
    label_of = rules.adversary.requests.label
    return [
        {label_of(request): (answer, order.add(to)) for request, answer, to in writer.plans.nodes[number]}
        for number in order
    ]


class _Writer:
    def __init__(self, horizon: int) -> None:
        self._horizon = horizon
        #: Memories that act alike share a plan.
        self.plans = Worklist[_Plan]()
        self._known: dict[tuple[OfflinePosition, State, Bound, int], int] = {}
        self._answers = 0

    def memory(self, search: ExcessSearch, position: OfflinePosition, state: State, slack: Bound, left: int) -> int:
        if left <= 1:  # the greedy answer is the best, and needs no entry
            return self.plans.add(())
        # One memory serves every play that has at least the slack of the verdict, and no more rounds.
        verdict = search.decide(position, state, slack, left)
        if verdict.value > -INF:
            slack = verdict.value
        if verdict.rounds == INF:
            left = self._horizon + 2
        key = position, state, slack, left
        if key not in self._known:
            entries: list[tuple[Request, str, int]] = []
            for request in search.offline.requests(position):
                entries += self._entry(search, position, state, request, slack, left)
            self._known[key] = self.plans.add(tuple(entries))
        return self._known[key]

    def _entry(
        self, search: ExcessSearch, position: OfflinePosition, state: State, request: Request, slack: Bound, left: int
    ) -> _Plan:
        """Empty if no input goes on like this, or if a wrong relaxation has left no answer."""
        rules = search.rules
        self._answers += 1
        rules.budget.tick("writing the strategy")
        rules.budget.spend(ANSWER_EFFORT)
        rules.budget.require(self._answers, "answers of the strategy", ANSWER_WEIGHT)
        threat = search.threat(position, state, request, slack, left)
        if not isinstance(threat, Threat):
            assert search.relaxed is not None
            threat = Threat(request)
            position = search.shadows[position]
            search = search.relaxed
        _, step = search.answer(position, state, threat, slack, left)
        onward = search.offline.follow(position, request)
        if step is None or onward is None:
            return ()
        target, cost = step
        following, growth = onward
        to = self.memory(search, following, target, slack - cost + search.ratio * growth, left - 1)
        return ((request, label(rules.answer(state, request, target)), to),)
