"""A proof in words."""

from dataclasses import dataclass

from minimax.games.errors import unknown
from minimax.games.values.labels import JsonTable
from minimax.results.hidden_result import HiddenResult
from minimax.results.presentable import Presentable
from minimax.results.result import Result
from minimax.text.documents import Block, render, typeset

FORMS = {".txt": "text", ".md": "markdown", ".tex": "latex"}
_PREAMBLE = r"""% minimax explain, version 1
\documentclass{article}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\lineskiplimit}{3pt}
\setlength{\lineskip}{3pt}
\renewcommand{\arraystretch}{1.3}
\raggedright
"""


@dataclass(frozen=True, repr=False)
class Explanation(Presentable):
    result: Result | HiddenResult
    _content: list[Block]

    def _blocks(self) -> list[Block]:
        return self._content

    def render(self, form: str = "text") -> str:
        """The proof as "text", "markdown" or a "latex" document."""
        if form not in FORMS.values():
            raise unknown("format", form, FORMS.values())
        if form == "latex":
            return f"{_PREAMBLE}\\begin{{document}}\n{typeset(self._content)}\n\\end{{document}}\n"
        return render(self._content, form) + "\n"

    def to_json(self) -> JsonTable:
        return self.result.to_json() | {"explanation": {form: self.render(form) for form in FORMS.values()}}
