"""Rent or buy, with several things and room for one. Its optimal strategy is long, so try `minimax simplify` on it."""

import minimax


def rack_words(tool: int | None) -> str:
    return "empty rack" if tool is None else f"tool {tool} on the rack"


class ToolRack(minimax.Game):
    """Each job needs one tool. Unless that is on the rack, borrow it for 1, or pay `fitting` to put it there."""

    horizon = 6
    start = None
    words = minimax.Words(state=rack_words, request="job for tool {}", answer="{} it", indices="tools")

    def __init__(self, tools: int = 3, fitting: int = 2) -> None:
        self.fitting = fitting
        self.requests = list(range(tools))

    def moves(self, state: int | None, request: int) -> list[tuple[str, int | None, int]]:
        if state == request:
            return [("use", state, 0)]
        return [("borrow", state, 1), ("fit", request, self.fitting)]

    def symmetries(self) -> list[tuple[int, ...]]:
        """Each tool can change places with the next."""
        tools = self.requests
        return [(*tools[:i], i + 1, i, *tools[i + 2 :]) for i in tools[:-1]]


game = ToolRack()
