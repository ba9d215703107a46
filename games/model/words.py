"""A problem's own words for its states, requests and answers."""

from typing import NamedTuple

from minimax.games.values.labels import label


class Words(NamedTuple):
    """Each of the first three has a slot for the label."""

    state: str = "state {}"
    request: str = "request {}"
    answer: str = "answer {}"
    #: What the answer None means.
    nothing: str = "answer None"
    #: How the page draws the problem, and the parameter that says how many things there are.
    picture: str = "plain"
    size: str = ""
    #: What the symmetries rename, in the plural.
    indices: str = ""

    def for_state(self, state: object) -> str:
        return self.state.format(label(state))

    def for_request(self, request: object) -> str:
        return self.request.format(label(request))

    def for_answer(self, answer: object) -> str:
        return self.nothing if answer is None else self.answer.format(label(answer))


def words_of(game: object) -> Words:
    """A user's game may have an attribute of this name with another meaning."""
    words = getattr(game, "words", None)
    return words if isinstance(words, Words) else Words()
