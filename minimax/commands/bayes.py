"""`bayes`: the best algorithm that knows the prior."""

from minimax.core.models import budget_for, choose_model
from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.games.budget import MAX_SIZE
from minimax.posterior.matcher import Matcher
from minimax.posterior.prior_sources import PriorLike, prior_weights
from minimax.results.performance import Performance


def bayes(
    game: GameLike,
    prior: PriorLike = "hardest",
    /,
    *,
    model: str | None = None,
    max_size: float = MAX_SIZE,
    **parameters: object,
) -> Performance:
    """The best algorithm that knows the prior, and its ratio. The model defaults as in `solve`."""
    problem = load_game(game, **parameters)
    model = choose_model(problem, model, None)[0]
    matcher = Matcher(
        problem, "randomized" if model == "deterministic" else model, budget_for(problem, max_size), tie_break="vertex"
    )
    return matcher.bayes(prior_weights(matcher, prior))
