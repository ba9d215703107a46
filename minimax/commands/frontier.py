"""`frontier`: what each robustness leaves of a prediction's worth."""

from minimax.core.models import begin, choose_model
from minimax.core.questions import read_prediction, require_supported
from minimax.core.trade_off import TradeOff
from minimax.files.games import GameLike, load_with_options
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError
from minimax.games.values.numbers import fraction
from minimax.results.frontier import Frontier, Vertex


def frontier(
    game: GameLike,
    /,
    *,
    predicted: object = None,
    model: str | None = None,
    symmetry: bool = True,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> Frontier:
    """Every vertex of the trade-off between the ratio on all inputs and that on the `predicted` or trusted ones."""
    budget = Budget(max_size, time_limit, progress)
    problem, (predicted,) = load_with_options(game, parameters, budget, predicted=predicted)
    question = read_prediction(problem, predicted)
    model = choose_model(problem, model, None)[0]
    require_supported(problem, model, question)
    if model == "deterministic":
        raise InputError("the frontier is not supported in the deterministic model; try `sweep` over --robustness")
    with begin(problem, budget):
        vertices = TradeOff(problem, question, symmetry, budget).vertices()
    return Frontier(problem, question, [Vertex(fraction(r), fraction(c)) for r, c in vertices], budget.assumptions)
