"""`bayes`: the best algorithm that knows the prior."""

from minimax.core.models import begin, choose_model
from minimax.files.games import GameLike, claim_options, load_any_game
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.model.hidden_game import HiddenGame
from minimax.posterior.prior_sources import PriorLike, Priors
from minimax.results.performance import Performance
from minimax.text import wording


def bayes(
    game: GameLike,
    prior: PriorLike = "hardest",
    /,
    *,
    model: str | None = None,
    encoding: str | None = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool | None = None,
    **parameters: object,
) -> Performance:
    """The best algorithm that knows the prior, and its ratio. The model defaults as in `solve`."""
    options = {"encoding": encoding, "time_limit": time_limit, "progress": progress}
    game, parameters, (code, seconds, shown) = claim_options(game, parameters, options)
    budget = Budget(max_size, None if seconds is None else time_limit, bool(shown))
    problem = load_any_game(game, parameters, budget)
    if isinstance(problem, HiddenGame):
        from minimax.commands import hidden

        hidden.require_fit("a hidden game", model)
        with budget:
            return hidden.bayes(problem, prior, None if code is None else encoding, budget)
    model = choose_model(problem, model, None)[0]
    with begin(problem, budget):
        priors = Priors(problem, "randomized" if model == "deterministic" else model, budget, tie_break="vertex")
        known, given = priors.find(prior, encoding=None if code is None else encoding, orbits=True)
        found = known.bayes(given)
    found._heading = [f"{wording.game_line(problem)}; prior {given.name}"]
    found.notes = given.notes
    return found
