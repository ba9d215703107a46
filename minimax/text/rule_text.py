"""A table of rules in the problem's own words, to be played as printed."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import islice

from minimax.games.graph.numbering import Element
from minimax.games.model.words import words_of
from minimax.strategies.merging import Case, Choice
from minimax.strategies.rule_table import RuleTable
from minimax.text.documents import Block, Lines, about
from minimax.text.renamings import of_indices, usual_image

ALL = "--all-rules prints every rule, and `export --out rules.csv` saves them"
CHANCE_WIDTH = 40
MEMORY_NOTE = "Start in memory 1, and stay in a memory until a rule names another."


def situation(table: RuleTable, memory: int, case: Case) -> str:
    rules = table.rules
    words = words_of(table.rules.game)
    parts = []
    if len(table.memories) > 1:
        noun = "round" if table.by_round else "memory"
        parts.append(f"{noun} {memory + 1}")
    parts += [words.for_state(rules.states.items[case[0]])]
    if len(rules.adversary.requests.items) > 1:
        parts += [words.for_request(rules.adversary.requests.items[case[1]])]
    return ", ".join(parts)


def onward(table: RuleTable, memory: int, choice: Choice) -> str:
    return f"go to memory {choice.memory + 1}" if choice.memory != memory and not table.by_round else ""


def action(table: RuleTable, memory: int, choice: Choice) -> str:
    steps = words_of(table.rules.game).for_answer(choice.move.answer), onward(table, memory, choice)
    return " and ".join(filter(None, steps))


def rule_line(table: RuleTable, memory: int, case: Case, choices: tuple[Choice, ...], width: int | None) -> str:
    """A next memory that all answers share is said once. A chance that is longer than `width` is rounded."""
    shared = len(choices) > 1 and len({choice.memory for choice in choices}) == 1 and onward(table, memory, choices[0])
    options = [
        action(table, c.memory if shared else memory, c)
        + (f" (chance {about(c.chance, width)})" if c.chance != 1 else "")
        for c in choices
    ]
    return f"{situation(table, memory, case)}: {', or '.join(options)}" + (f"; then {shared}" if shared else "")


def _relabellings(table: RuleTable, memory: int, case: Case) -> set[Case]:
    """The other cases that this rule stands for. None, unless every way of relabelling it gives the table's rule."""
    rules = table.rules
    cases = table.memories[memory]
    found = set[Case]()
    for element in map(Element, range(rules.group.order)):
        image = rules.states.image(element, case[0]), rules.adversary.requests.image(element, case[1])
        if image != case and image in cases:
            moved = {(rules.states.image(element, c.move.target), c.move.cost, *c[1:]) for c in cases[case]}
            if moved != {(c.move.target, c.move.cost, *c[1:]) for c in cases[image]}:
                return set()
            if not words_of(rules.game).indices and not _reads_as_usual(table, element, memory, case, image):
                return set()
            found.add(image)
    return found


def _reads_as_usual(table: RuleTable, element: Element, memory: int, case: Case, image: Case) -> bool:
    """Whether renaming the indices in one rule's labels gives the other's. A game may relabel in a way of its own."""
    permutation = table.rules.group.elements[element]
    renamed = [usual_image(permutation, value) for value in _values(table, memory, case)]
    theirs = _values(table, memory, image)
    chances = [[choice[1:] for choice in table.memories[memory][each]] for each in (case, image)]
    return renamed[:2] == theirs[:2] and {*zip(renamed[2:], chances[0])} == {*zip(theirs[2:], chances[1])}


def _values(table: RuleTable, memory: int, case: Case) -> list[Hashable]:
    """The state, the request and the answers of a rule."""
    answers = [choice.move.answer for choice in table.memories[memory][case]]
    return [table.rules.states.items[case[0]], table.rules.adversary.requests.items[case[1]], *answers]


def star_note(table: RuleTable, starred: Iterable[tuple[int, Case]]) -> str:
    shown = [value for memory, case in starred for value in _values(table, memory, case)]
    where = ", in the same memory," if len(table.memories) > 1 and not table.by_round else ""
    return f"A rule with (*) also holds{where} if you {of_indices(table.rules.adversary, shown)}."


def short_view(table: RuleTable) -> Iterator[tuple[int, Case, tuple[Choice, ...], bool]]:
    """The rules that say something, each with whether it stands for its relabellings too."""
    covered: set[tuple[int, Case]] = set()
    for memory, case, choices in table:
        forced = len(table.rules.moves(*case)) == 1 and (table.by_round or [c.memory for c in choices] == [memory])
        if not forced and (memory, case) not in covered:
            others = _relabellings(table, memory, case) if table.whole else set()
            covered |= {(memory, other) for other in others}
            yield memory, case, choices, bool(others)


def rule_blocks(table: RuleTable, most: int | None, more: str = ALL) -> list[Block]:
    """At most so many rules of the short view, or with None every rule."""
    if most is None:
        lines = [rule_line(table, *rule, None) for rule in table]
        notes = []
    else:
        shown = list(islice(short_view(table), most + 1))
        lines = [rule_line(table, *rule[:3], CHANCE_WIDTH) + " (*)" * rule[3] for rule in shown[:most]]
        starred = [(memory, case) for memory, case, _, renamed in shown[:most] if renamed]
        notes = [star_note(table, starred)] if starred else []
        if len(shown) > most or not table.whole:
            notes.append(f"There are more: {more}.")
        elif not shown:
            notes.append("There is never a choice: give the only feasible answer.")
    if len(table.memories) > 1 and not table.by_round:
        notes.insert(0, MEMORY_NOTE)
    return [Lines([f"  {line}" for line in [*lines, *notes]])]
