"""How strategies and adversaries show at a prompt and in a notebook, apart from their results."""

from collections.abc import Callable

from minimax.games.errors import MinimaxError
from minimax.games.model.game import Problem
from minimax.games.values.display import displayed
from minimax.results.strategy_text import fractional_listing
from minimax.strategies.adversary import DeterministicAdversary
from minimax.strategies.finite import Strategy
from minimax.strategies.fractional import FractionalStrategy
from minimax.strategies.hidden import HiddenStrategy
from minimax.text import wording
from minimax.text.adversary_text import plan_blocks
from minimax.text.documents import Block, Heading, Lines, render
from minimax.text.hidden_text import hidden_outline
from minimax.text.rule_text import outline_of

_ROWS = 30
_PLAYER = "`.player()` plays them all"


def _titled(kind: str, game: Problem, content: Callable[[], Block], form: str) -> str:
    """Showing an object must not fail, though spelling it out may."""
    try:
        block = content()
    except MinimaxError as error:
        block = Lines([f"  It cannot be shown: {error}."])
    return render([Lines([wording.game_line(game)]), Heading(kind), block], form)


def _strategy(strategy: Strategy, form: str) -> str:
    return _titled("Strategy", strategy.rules.game, lambda: outline_of(strategy).listing(_ROWS, _PLAYER), form)


def _fractional(strategy: FractionalStrategy, form: str) -> str:
    def content() -> Block:
        return fractional_listing(strategy, _ROWS, "`.answer(requests)` gives any other")

    return _titled("Fractional strategy", strategy.rules.game, content, form)


def _hidden(strategy: HiddenStrategy, form: str) -> str:
    def content() -> Block:
        return hidden_outline(strategy, literal=False).listing(_ROWS, _PLAYER)

    return _titled("Strategy", strategy.rules.game, content, form)


def _adversary(adversary: DeterministicAdversary, form: str) -> str:
    def content() -> Block:
        return plan_blocks(adversary, _ROWS, "`.request(answers)` plays it")[-1]

    return _titled("Adversary's strategy", adversary._rules.game, content, form)


def register_displays() -> None:
    displayed.register(Strategy, _strategy)
    displayed.register(FractionalStrategy, _fractional)
    displayed.register(HiddenStrategy, _hidden)
    displayed.register(DeterministicAdversary, _adversary)
