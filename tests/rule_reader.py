"""A reader of a strategy's short rules, who follows their notes to the letter."""

import functools
import math
import re
from fractions import Fraction

import reader

from minimax.games.model.game import relabel
from minimax.games.model.words import words_of
from minimax.games.values.labels import label

NOTES = ('"After"', '"Having seen"', "A memory is", "Start in memory", "A rule with", "Otherwise", "There is never")
NOTES += ('"Right after"', "Always")
OPTION = r"(.*?)(?: and (?:go on|go to) (.*?))?(?: \(chance (\S+)\))?"


def holds(condition, earlier, memory):
    """`earlier` has the labels of the requests before this one."""
    if condition.startswith(("as at", "as after", "memory ")):
        return condition == memory
    return not condition or any(_clause_holds(clause, earlier) for clause in condition.split(" or "))


def _clause_holds(clause, earlier):
    if found := re.fullmatch(r"(rounds? .*?) (right after .*)", clause):
        return _clause_holds(found[1], earlier) and _clause_holds(found[2], earlier)
    if found := re.fullmatch(r"rounds? (.*)", clause):
        spans = [span.split("-") for span in found[1].split(", ")]
        return any(int(span[0]) <= len(earlier) + 1 <= int(span[-1]) for span in spans)
    if found := re.fullmatch(r"right after (.*)", clause):
        latest = reader.words(found[1])
        return earlier[-len(latest) :] == latest
    if found := re.fullmatch(r"having seen (.*?)(?: and last (.*))?", clause):
        return {*earlier} == {*reader.words(found[1])} and (not found[2] or earlier[-1:] == reader.words(found[2]))
    return earlier == reader.words(re.fullmatch(r"after (.*)", clause)[1])


def algorithm(game, text, heading="Optimal strategy", by_latest=False):
    """With `by_latest`, the rules are known to look at no more than the last two requests."""
    lines = reader.section(text, heading)
    rules = [line for line in lines if not line.startswith(NOTES)]
    notes = " ".join(line for line in lines if line.startswith(NOTES))
    spoken = words_of(game)
    renaming = re.search(r"also holds.*? if you (.*?)\.(?: |$)", notes)
    permutations = [reader.as_permutation(game, each) for each in reader.renamings(renaming[1])[0]] if renaming else []
    first = "as at the start" if "as at the start" in notes else "memory 1"

    @functools.cache
    def about(state, request):
        """The rules for this state and request, as (condition, action, starred)."""
        endings = [f"{spoken.for_state(state)}, {spoken.for_request(request)}: ", f"{spoken.for_state(state)}: "]
        matches = (
            re.fullmatch(rf"(?:(.*), )?{re.escape(end)}(.*?)( \(\*\))?", rule) for rule in rules for end in endings
        )
        return [(found[1] or "", found[2], bool(found[3])) for found in matches if found]

    def options(action, state, request, memory):
        action, _, shared = action.partition("; then ")
        for option in action.split(", or "):
            words, onward, chance = re.fullmatch(OPTION, option).groups()
            (move,) = [move for move in game.moves(state, request) if spoken.for_answer(move[0]) == words]
            yield move, onward or re.sub("^go (on|to) ", "", shared) or memory, Fraction(chance or 1)

    def renamed_back(permutation, move, state, request):
        """The move here that the permutation turns into that one."""
        moves = game.moves(state, request)
        alike = [each for each in moves if (game.relabel_state(permutation, each[1]), each[2]) == move[1:]]
        return alike[0] if len(alike) == 1 else next(m for m in alike if relabel(permutation, m[0]) == move[0])

    def fitting(history, state, request, memory):
        for condition, action, _ in about(state, request):
            if holds(condition, [*map(label, history)], memory):
                yield [*options(action, state, request, memory)]
        for permutation in permutations:
            *earlier, theirs = [game.relabel_request(permutation, each) for each in (*history, request)]
            there = game.relabel_state(permutation, state)
            for condition, action, starred in about(there, theirs):
                if starred and holds(condition, [*map(label, earlier)], memory):
                    found = options(action, there, theirs, memory)
                    yield [(renamed_back(permutation, move, state, request), *rest) for move, *rest in found]

    def otherwise(state, request):
        """The moves among which the last note chooses evenly."""
        moves = list(game.moves(state, request))
        if len(moves) == 1:
            return moves
        order = re.search(r"(?:Otherwise|Always) (.*)", notes)
        assert order, f"no rule for {state} and {request}"
        sign = 1 if game.sense == "min" else -1
        totals = {move: sign * (move[2] + game.final(move[1])) for move in moves}
        best = [move for move in moves if totals[move] == min(totals.values())]
        if order[1].startswith("choose evenly"):
            return moves if "feasible" in order[1] else best
        if "On a tie" in order[1]:
            return [min(best, key=lambda move: (move[1] != state, spoken.for_answer(move[0])))]
        named = [move for move in moves if order[1] == f"{spoken.for_answer(move[0])}, if there is a choice."]
        (move,) = best if order[1].startswith("answer as would be best") else named
        return [move]

    def answer(earlier, state, request, memory):
        # Where several rules fit, the last one is taken, since a reader may take any.
        *_, chosen = [None, *fitting(earlier, state, request, memory)]
        if chosen is None:
            moves = otherwise(state, request)
            chosen = [(move, memory, Fraction(1, len(moves))) for move in moves]
        return {(move[0], onward): chance for move, onward, chance in chosen}

    def with_latest(state, request, memory=()):
        """A memory of three requests tells round 3 from the later ones, as a window of two needs."""
        chances = answer(memory, state, request, first)
        return {(choice, (*memory, request)[-3:]): chance for (choice, _), chance in chances.items()}

    if by_latest:
        return with_latest
    if game.horizon == math.inf:
        return lambda state, request, memory=first: answer((), state, request, memory)
    return lambda history, state, memory=first: answer(history[:-1], state, history[-1], memory)
