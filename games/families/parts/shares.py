"""Words for answers that hand out a unit."""

from collections.abc import Sequence

from minimax.games.values.labels import label
from minimax.games.values.numbers import Number


def share_words(shares: Sequence[Number], taker: str = "agent") -> str:
    parts = [f"{'it' if share == 1 else label(share)} to {taker} {i}" for i, share in enumerate(shares) if share]
    return f"give {' and '.join(parts)}" if parts else "throw it away"
