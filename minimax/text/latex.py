"""Plain text and tables for pdfLaTeX, with no package needed."""

import re
import unicodedata
from collections.abc import Callable, Sequence

#: The lines of a table that fit one page, and the characters that fit one line.
PAGE_LINES = 36
LINE_WIDTH = 70

_SPECIAL = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", '"': r"\texttt{\char34}",
    "<=": r"$\le$", ">=": r"$\ge$", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}",
    "ł": r"\l{}", "Ł": r"\L{}", "\N{EN DASH}": "--", "\N{EM DASH}": "---", "\N{MINUS SIGN}": "$-$",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'", "\N{MULTIPLICATION SIGN}": r"$\times$", "\N{UNION}": r"$\cup$",
    "\N{SCRIPT SMALL L}": r"$\ell$", "\N{MICRO SIGN}": r"$\mu$", "\N{GREEK SMALL LETTER FINAL SIGMA}": r"$\varsigma$",
}  # fmt: skip
_SYMBOLS = {
    "≤": "le", "≥": "ge", "≠": "ne", "≈": "approx", "∞": "infty", "±": "pm", "·": "cdot", "→": "to", "←": "gets",
    "↑": "uparrow", "↓": "downarrow", "∈": "in", "∉": "notin", "∅": "emptyset", "∩": "cap", "⊂": "subset",
    "⊆": "subseteq", "⊥": "bot", "∑": "sum", "√": "surd", "¬": "neg", "∧": "wedge", "…": "ldots",
}  # fmt: skip
# Only these capitals differ from a Latin letter, and so have a command.
_GREEK_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega")
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))


#: What may be set as mathematics: a fraction, an inequality of numbers, or a formula in ALG and OPT. Nothing else of
#: the text gets into it.
_NUMBER = r"\d+(?:\.\d+)?(?:/\d+)?"
_SIGNED = rf"\(-{_NUMBER}\)|-?{_NUMBER}"
_TERM = rf"E\[(?:ALG|OPT|ADV)(?:/OPT)?\]|\b(?:ALG|OPT|[bc])\b|\((?:{_SIGNED}) - (?:{_SIGNED})\)|{_SIGNED}"
_FORMULA = re.compile(rf"(?<![\w.,/])(?:{_TERM})(?:(?: (?:<=|>=|[-+*=]) |/(?=[EO]))(?:{_TERM}))*(?![\w/]|[.,]\d)")


def typeset(words: str) -> str:
    """Text, with its formulas and fractions as mathematics."""
    parts = []
    done = 0
    for found in _FORMULA.finditer(words):
        if re.search(r"ALG|OPT|\d/\d|[<>]=", found[0]):
            formula = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", found[0])
            formula = re.sub(r"ALG|OPT|ADV|E", r"\\mathrm{\g<0>}", formula)
            formula = formula.replace("<=", r"\le").replace(">=", r"\ge").replace("*", r"\cdot")
            parts += [escape(words[done : found.start()]), f"${formula}$"]
            done = found.end()
    return "".join([*parts, escape(words[done:])])


def escape(words: str) -> str:
    special = r'[<>]=|[\\~^<>|\[\]*"&%$#_{}]|[^ -~]'
    return re.sub(special, lambda found: _command(found[0]), unicodedata.normalize("NFC", words))


def _command(character: str) -> str:
    if character in _SPECIAL or character.isascii():
        return _SPECIAL.get(character, "\\" + character)
    if character in _SYMBOLS:
        return f"$\\{_SYMBOLS[character]}$"
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        if greek[1] == "SMALL" and "\u03b1" <= character <= "\u03c9":
            return "$o$" if name == "omicron" else f"$\\{name}$"
        if name.title() in _GREEK_CAPITALS:
            return f"$\\{name.title()}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    if script := re.fullmatch(r"<(sub|super)> 003(\d)", unicodedata.decomposition(character)):
        return f"${{}}{'_' if script[1] == 'sub' else '^'}{script[2]}$"
    # No font of plain LaTeX has it; its number keeps two such labels apart.
    return rf"\texttt{{U+{ord(character):04X}}}"


def tables(header: Sequence[str], rows: Sequence[Sequence[str]], write: Callable[[str], str] = escape) -> str:
    """A tabular cannot break across pages, so a long table becomes several. Columns of long text wrap."""
    widths = [max(map(len, column)) for column in zip(*filter(None, [header, *rows]))]
    wordy = [width > 24 and any(" " in row[j] for row in rows) for j, width in enumerate(widths)]
    spare = LINE_WIDTH - sum(width + 2 for width, wraps in zip(widths, wordy) if not wraps)
    room = max(16, spare // max(1, sum(wordy)))
    wrapped = [wraps and width > room for width, wraps in zip(widths, wordy)]
    columns = "".join(f"p{{{room / 2:g}em}}" if wraps else "l" for wraps in wrapped)

    def line(row: Sequence[str]) -> str:
        return " & ".join(map(write, row)) + r" \\"

    pages: list[list[str]] = [[]]
    used = 0
    for row in rows:
        height = max(1 + len(cell) // room if wraps else 1 for cell, wraps in zip(row, wrapped))
        used = used + height
        if used > PAGE_LINES and pages[-1]:
            pages.append([])
            used = height
        pages[-1].append(line(row))
    head = [line(header), r"\hline"] if header else []
    return "\n\n".join("\n".join([rf"\begin{{tabular}}{{{columns}}}", *head, *p, r"\end{tabular}"]) for p in pages)
