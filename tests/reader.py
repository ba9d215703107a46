"""A reader who has only the printed text and the game's own methods, and takes every word literally."""

import functools
import re
from collections import defaultdict
from fractions import Fraction
from itertools import permutations

import networkx as nx
import oracle
import pytest

import minimax
from minimax.games.model.game import comparator_of, relabel
from minimax.games.model.words import words_of
from minimax.games.values.labels import label

WORD = r'"(?:[^"]|"")*"|[^\s;"]+'


def section(text, heading):
    """The lines under a heading, with wrapped lines joined."""
    block = re.search(rf"^(?:{heading}).*\n((?:  .*\n)*)", text + "\n", re.MULTILINE)[1]
    return [line.strip() for line in block.replace("\n      ", " ").splitlines()]


def words(text):
    return [word[1:-1].replace('""', '"') if word[0] == '"' else word for word in re.findall(WORD, text)]


def request_named(game, history, name):
    (request,) = [each for each in oracle.allowed(game, history) if label(each) == name]
    return request


def requests_named(game, names):
    history = ()
    for name in names:
        history += (request_named(game, history, name),)
    return history


def renamings(instruction):
    """Every renaming that an instruction allows, as a table from names to names; and whether it renames requests."""
    steps = []
    for step in instruction.split(" (a vector")[0].removesuffix(", or take any number of such steps").split(", or "):
        noun = r"the (?:offline vertices|\w+) "
        if found := re.fullmatch(rf"swap {noun}(\S+) and (\S+)", step):
            steps.append({found[1]: found[2], found[2]: found[1]})
        elif found := re.fullmatch(rf"permute {noun}(.*) in any way", step):
            names = found[1].split(", ")
            steps += [dict(zip(names, order)) for order in permutations(names)]
        else:
            before, after = re.fullmatch(rf"rename {noun}(.*) to (.*)", step).groups()
            steps.append(dict(zip(before.split(", "), after.split(", "))))
    names = sorted({name for step in steps for name in step})
    found = [dict(zip(names, names))]
    for each in found:
        longer = ({name: step.get(image, image) for name, image in each.items()} for step in steps)
        found += [table for table in {str(table): table for table in longer}.values() if table not in found]
    return found, " the requests " in instruction


def as_permutation(game, renaming):
    return tuple(int(renaming.get(str(index), index)) for index in range(len(game.symmetries()[0])))


def prior(game, text):
    lines, weights = section(text, "Hardest prior|Witness"), []
    for line in lines[:-1] if "To get them" in lines[-1] else lines:
        chance, described, count = re.fullmatch(
            r"chance (\S+): +(.*?)(?:, or a renaming \((\d+) inputs in all\))?", line
        ).groups()
        inputs = {input_described(game, described)}
        if count:
            inputs = renamed_inputs(game, inputs.pop(), re.search(r"To get them, (.*)\.", lines[-1])[1])
            assert len(inputs) == int(count)
        weights += [(history, Fraction(chance) / len(inputs)) for history in inputs]
    assert abs(sum(weight for _, weight in weights) - 1) <= (1e-6 if "numerical" in text else 0)
    return minimax.Prior(weights)


def input_described(game, described):
    if re.match("requests? ", described):
        return requests_named(game, words(described)[1:])
    histories = [()]
    for history in histories:
        if history and game.describe_input(history) == described:
            return history
        histories += [(*history, request) for request in oracle.allowed(game, history) if len(history) < game.horizon]
    raise AssertionError(f"no input is described as {described}")


def renamed_inputs(game, history, instruction):
    tables, of_requests = renamings(instruction)
    if of_requests:
        return {requests_named(game, [table.get(label(r), label(r)) for r in history]) for table in tables}
    act = relabel if " the indices " in instruction else game.relabel_request
    return {tuple(act(as_permutation(game, table), request) for request in history) for table in tables}


def way(words):
    return None if words == "stop" else int(re.fullmatch(r"go to \w+ (\d+)", words)[1])


def turns(text):
    """By turn: the request's name, and the next turn for each answer's name, where None stands for every answer."""
    found = {}
    for line in section(text, "Adversary's strategy"):
        number, request, rest = re.fullmatch(rf"turn (\d+): send ({WORD})(, and .*|; on the .*)", line).groups()
        replies = re.findall(rf"; on the answer ({WORD}), (stop|go to turn \d+)", rest)
        onward = {words(answer)[0]: way(to) for answer, to in replies} or {None: way(rest.removeprefix(", and "))}
        found[int(number)] = words(request)[0], onward
    return found


def tree(text, heading="Adversary's strategy"):
    """The lines under a heading as nested (line, children). A wrapped line goes on six columns further in."""
    block = re.search(rf"^(?:{heading}).*\n((?:  .*\n)*)", text + "\n", re.MULTILINE)[1]
    root = ("", [])
    path = [(0, root)]
    lines = []
    for line in block.splitlines():
        indent = len(line) - len(line.lstrip())
        if lines and indent == lines[-1][0] + 6:
            lines[-1][1] += " " + line.strip()
        else:
            lines.append([indent, line.strip()])
    for indent, line in lines:
        while path[-1][0] >= indent:
            path.pop()
        node = (line, [])
        path[-1][1][1].append(node)
        path.append((indent, node))
    return root[1]


def forced(game, text):
    """The best ratio that any sequence of answers ends with, against the printed tree or turns."""
    if "from turn 0 on" in text:
        return forced_by_turns(game, turns(text))
    (root,) = tree(text)
    ratios = _tree_ratios(game, root, (), {(game.start, 0)})
    return (min if game.sense == "min" else max)(ratios)


def _tree_ratios(game, node, history, reached):
    """Each leaf's ALG and OPT must be as printed, and each answer must have just one branch."""
    spoken, (line, branches) = words_of(game), node
    sent, ending = re.fullmatch(r"(?:if you .*?: (?=send|stop))?(?:send (.*?))?(?:; )?(stop, with .*)?", line).groups()
    runs = [("", *each) for each in reached]
    for part in sent.split(", then ") if sent else ():
        name, times = re.fullmatch(r"(.*?)(?: \((\d+) times\))?", part).groups()
        for _ in range(int(times or 1)):
            (request,) = [each for each in oracle.allowed(game, history) if spoken.for_request(each) == name]
            history += (request,)
            moves = [(move, paid) for _, state, paid in runs for move in game.moves(state, request)]
            runs = {(spoken.for_answer(answer), to, paid + cost) for (answer, to, cost), paid in moves}
    if ending:
        side, alg, printed_opt = re.fullmatch(r"stop, with ALG (at \w+ )?(\S+) and OPT (\S+)", ending).groups()
        totals = {paid + game.final(state) for _, state, paid in runs}
        best = (min if game.sense == "min" else max)(totals)
        assert (Fraction(alg), Fraction(printed_opt)) == pytest.approx((best, opt(game, history)), rel=1e-6)
        assert bool(side) == (len(totals) > 1) and not branches
        yield oracle.ratio(game, best, opt(game, history))
        return
    answers = [re.match(r"if you (.*?): (?=send|stop)", line)[1].split(" or ") for line, _ in branches]
    assert all(sum(answer in each for each in answers) == 1 for answer, _, _ in runs)
    for branch, named in zip(branches, answers):
        yield from _tree_ratios(game, branch, history, {(to, paid) for answer, to, paid in runs if answer in named})


def chain(text):
    """By node, and for "first": each option as (chance, the requests' names, [(chance, next node)])."""

    def with_chance(words):
        chance, rest = re.fullmatch(r"(?:with chance (\S+) )?(.*)", words).groups()
        return Fraction(chance or 1), rest

    found = {}
    for line in section(text, "Hardest adversary"):
        name, options = line.split(": ", 1)
        found[name := name if name == "first" else int(name.removeprefix("node "))] = []
        for chance, rest in map(with_chance, options.split("; or ")):
            sent, _, onward = rest.rpartition(", and ")
            links = [(share, way(to)) for share, to in map(with_chance, onward.split(" or "))]
            assert sum(share for share, _ in links) == 1
            sent, times = re.fullmatch(r"(.*?)(?: \((\d+) times\))?", sent).groups()
            found[name].append((chance, words(sent)[1:] * int(times or 1), links))
        assert sum(option[0] for option in found[name]) == 1
    return found


def advance(game, work, request):
    best, following = min if game.sense == "min" else max, {}
    for state, paid in work:
        for _, to, cost in game.moves(state, request):
            following[to] = best(paid + cost, following.get(to, paid + cost))
    return frozenset(following.items())


def opt(game, history):
    summary, rival = oracle.summary_of(game, history), comparator_of(game) or game
    assert 0 < len(history) <= game.horizon and game.promise(summary)
    if (benchmark := game.benchmark(summary)) is not None:
        return benchmark
    work = functools.reduce(functools.partial(advance, rival), history, {(rival.start, 0)})
    return (min if game.sense == "min" else max)(paid + rival.final(state) for state, paid in work)


def forced_by_turns(game, plan):
    """The best ratio that any sequence of answers ends with."""

    def ratios(turn, history, state, paid):
        if turn is None:
            yield oracle.ratio(game, paid + game.final(state), opt(game, history))
            return
        name, onward = plan[turn]
        request = request_named(game, history, name)
        for answer, to, cost in game.moves(state, request):
            yield from ratios(onward[None if None in onward else label(answer)], (*history, request), to, paid + cost)

    return (min if game.sense == "min" else max)(ratios(0, (), game.start, 0))


def offset(game, work, request):
    following = advance(comparator_of(game) or game, work, request)
    growth = (min if game.sense == "min" else max)(paid for _, paid in following)
    return frozenset((state, paid - growth) for state, paid in following), growth


def turns_force_for_ever(game, plan, ratio):
    """Whether every cycle that the algorithm can go round keeps it at the ratio or worse, and none is free."""
    sign, graph, free = 1 if game.sense == "min" else -1, nx.MultiDiGraph(), nx.DiGraph()
    queue = [(0, game.start, frozenset({((comparator_of(game) or game).start, 0)}))]
    for turn, state, work in queue:
        name, onward = plan[turn]
        request = request_named(game, (), name)
        following, growth = offset(game, work, request)
        for answer, to, cost in game.moves(state, request):
            target = onward[None if None in onward else label(answer)], to, following
            queue += [target] * (target not in queue)
            graph.add_edge((turn, state, work), target, weight=sign * (cost - ratio * growth))
            if not cost and not growth:
                free.add_edge((turn, state, work), target)
    return not nx.negative_edge_cycle(graph) and nx.is_directed_acyclic_graph(free)


def as_prior(game, plan):
    def step(memory):
        history, node, rest, links = memory
        options = [(1, rest, links)] if rest else [(1, (), ())] if node is None else plan[node]
        for chance, names, links in options:
            if not names:
                yield None, None, chance
                continue
            request = request_named(game, history, names[0])
            kept = (*history, request) if callable(game.requests) else ()
            if len(names) > 1:
                yield request, (kept, node, tuple(names[1:]), tuple(links)), chance
            else:
                yield from ((request, (kept, to, (), ()), chance * share) for share, to in links)

    return minimax.Prior.chain(((), 0, (), ()), step)


def long_run_ratio(game, plan, steps=120):
    """What the second of two such runs adds to the best reply's cost, over what it adds to OPT. In floating point."""
    best = min if game.sense == "min" else max
    named = functools.cache(lambda name: request_named(game, (), name))
    start = "first" if "first" in plan else 0

    @functools.cache
    def through(node, option, state, work):
        reached, grown = {(state, 0)}, 0
        for name in plan[node][option][1]:
            reached = advance(game, reached, named(name))
            work, growth = offset(game, work, named(name))
            grown += growth
        return reached, work, grown

    first = (start, game.start, frozenset({((comparator_of(game) or game).start, 0)}))
    situations, options = [first], defaultdict(list)
    for node, state, work in situations:
        for option, (chance, _, links) in enumerate(plan[node]):
            reached, following, grown = through(node, option, state, work)
            ends = [(paid, [(share, (to, end, following)) for share, to in links]) for end, paid in reached]
            options[node, state, work].append((float(chance), float(grown), ends))
            situations += [*{each for _, onward in ends for _, each in onward} - {*situations}]
    values, marks = dict.fromkeys(situations, (0.0, 0.0)), []
    for _ in range(2):
        for _ in range(steps):
            values = {each: _one_more_step(options[each], values, best) for each in situations}
        marks.append(values[first])
    return (marks[1][0] - marks[0][0]) / (marks[1][1] - marks[0][1])


def _one_more_step(options, values, best):
    cost = grown = 0.0
    for chance, growth, ends in options:
        cost += chance * best(paid + sum(p * values[each][0] for p, each in onward) for paid, onward in ends)
        grown += chance * (growth + sum(p * values[each][1] for p, each in ends[0][1]))
    return cost, grown
