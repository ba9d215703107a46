"""A hidden game's strategy in the problem's own words, to be played as printed."""

from collections.abc import Iterator

from minimax.games.model.hidden_game import HiddenGame
from minimax.games.model.words import Words, words_of
from minimax.solvers.proof import Choice
from minimax.strategies.hidden import HiddenStrategy
from minimax.text.documents import Lines, about
from minimax.text.rule_text import CHANCE_WIDTH, MEMORY_NOTE


def choice_lines(strategy: HiddenStrategy, most: int | None, more: str = "--all-rules prints every rule") -> Lines:
    """At most so many of the rules that say something; with None, every rule."""
    lines = list(_lines(strategy, literal=most is None))
    notes = [MEMORY_NOTE] if len(strategy._choices) > 1 else []
    if most is not None and len(lines) > most:
        notes.append(f"There are {len(lines) - most} more: {more}.")
    elif len(lines) < sum(map(len, strategy._choices)) or not lines:
        notes.append("Elsewhere, take the only action that there is.")
    return Lines([f"  {line}" for line in [*lines[:most], *notes]])


def action_words(game: HiddenGame) -> Words:
    words = words_of(game)
    return words._replace(answer="action {}", nothing="action none") if words.answer == Words().answer else words


def _lines(strategy: HiddenStrategy, literal: bool) -> Iterator[str]:
    rules = strategy.rules
    words = action_words(rules.game)

    def worded(name: str, memory: int, choice: Choice) -> str:
        step = words.for_answer(strategy._action(name, choice))
        if choice.memory != memory:
            step += f" and go to memory {choice.memory + 1}"
        chance = about(choice.chance, None if literal else CHANCE_WIDTH)
        return step if choice.chance == 1 else f"{step} (chance {chance})"

    for memory, cases in enumerate(strategy._choices):
        where = f"memory {memory + 1}, " if len(strategy._choices) > 1 else ""
        for name, choices in cases.items():
            state = strategy._states[name]
            if literal or len(rules.actions(state)) > 1 or [choice.memory for choice in choices] != [memory]:
                options = ", or ".join(worded(name, memory, choice) for choice in choices)
                yield f"{where}{words.for_state(rules.states.items[state])}: {options}"
