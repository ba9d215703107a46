"""The progress bar: one for a whole command, drawn by a thread of its own so that no long step can freeze it."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

#: Seconds before the bar appears, and between two drawings.
DELAY = 1.0
PERIOD = 0.2


class Progress:
    """Whoever works sets these attributes. They are drawn only inside `shown`."""

    def __init__(self) -> None:
        self._is_shown = False
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.stage = "working"
        self.steps = 0
        #: What has been found so far.
        self.status = ""

    @contextmanager
    def shown(self, wanted: bool = True) -> Iterator[None]:
        """Draw the bar if standard error is a terminal, and wipe it at the end."""
        on_terminal = sys.stderr is not None and sys.stderr.isatty()
        if self._is_shown or not (wanted and on_terminal):
            yield
            return
        self._start_afresh()
        done = threading.Event()
        painter = threading.Thread(target=self._paint, args=[done], daemon=True)
        self._is_shown = True
        try:
            painter.start()
            yield
        finally:
            self._is_shown = False
            done.set()
            painter.join()

    def _paint(self, done: threading.Event) -> None:
        if done.wait(DELAY):
            return
        from tqdm import tqdm

        layout = "{desc}: {n_fmt} steps [{elapsed}{postfix}]"
        with suppress(OSError), tqdm(desc=self.stage, bar_format=layout, leave=False, dynamic_ncols=True) as bar:
            bar.start_t -= DELAY
            while not done.is_set():
                bar.desc = self.stage
                bar.n = self.steps
                bar.set_postfix_str(self.status)
                done.wait(PERIOD)


PROGRESS = Progress()
