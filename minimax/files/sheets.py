"""Tables as spreadsheets save them: finding the header, and reading numbers in their many spellings."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from minimax.files.text import decode
from minimax.games.errors import InputError, LimitError

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

#: A row's line number and its cells.
Row = tuple[int, list[str]]
MAX_ROWS = 200_000
MAX_UNPACKED_BYTES = 200_000_000
_HEADER_WITHIN = 100
_FULL_WIDTH = {0xFEE0 + ord(plain): plain for plain in "0123456789.,-/"}


class Stored(str):
    """A workbook's cell that holds a number, and so has no spelling to settle."""


class Unsaved(str):
    """The name of a workbook's cell whose formula has no saved value."""


class Sheet(NamedTuple):
    rows: Iterable[Row]
    #: Empty for a workbook.
    delimiter: str
    note: str = ""


def tidy(cell: object) -> str:
    text = "" if cell is None else str(cell)
    return re.sub("[\u200b\ufeff]", "", text).replace("\u2212", "-").strip()


def heading(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).casefold().strip("\"' ")


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            # A set typed without quotes, such as {0,1}, was split at its commas.
            joined: list[str] = []
            depth = 0
            for cell in cells:
                joined += [joined.pop() + delimiter + cell] if depth > 0 else [cell]
                bare = re.sub(r'"[^"]*"', "", cell)
                depth += sum(map(bare.count, "{[(")) - sum(map(bare.count, "}])"))
            yield reader.line_num, [tidy(cell) for cell in (cells if depth else joined)]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _sheets(data: bytes) -> Iterator[Sheet]:
    """The sheets that the user sees, the open one first."""
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading .xlsx needs the extra: pip install '.[xlsx]' in the project's folder") from None
    import zipfile

    def cells(sheet: "ReadOnlyWorksheet") -> "Iterator[tuple[ReadOnlyCell, ...]]":
        sheet.reset_dimensions()
        return islice(sheet.iter_rows(max_col=200), MAX_ROWS + _HEADER_WITHIN + 1)

    def read(saved: "ReadOnlyCell", written: "ReadOnlyCell") -> str:
        # A formula that gives empty text is saved with the type of text; one that was never worked out has none.
        if written.data_type == "f" and saved.value is None and saved.data_type == "n":
            return Unsaved(written.coordinate)
        return Stored(saved.value) if isinstance(saved.value, int | float) else tidy(saved.value)

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_BYTES:
            raise LimitError(f"unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
        values, formulas = (openpyxl.load_workbook(io.BytesIO(data), True, data_only=only) for only in (True, False))
        visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
        for sheet in sorted(visible, key=lambda sheet: sheet is not values.active):
            pairs = enumerate(zip(cells(sheet), cells(formulas[sheet.title])), 1)
            note = f"the sheet {sheet.title!r} was read, of {len(values.worksheets)}" * (len(values.worksheets) > 1)
            yield Sheet([(line, list(map(read, *pair))) for line, pair in pairs], "", note)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in any of the zip, XML and openpyxl layers
        raise InputError(f"not a readable .xlsx workbook: {error}") from None


def workbook_or_text(data: bytes, encoding: str | None) -> bytes | str:
    """A workbook is a zip file, and stays as it is."""
    return data if data.startswith(b"PK\x03\x04") else decode(data, encoding)


def find_table(content: bytes | str, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """The header and the non-empty rows below it; from a workbook's bytes or from text."""
    if isinstance(content, bytes):
        candidates = _sheets(content)
    else:
        candidates = (Sheet(_rows(content, delimiter), delimiter) for delimiter in ",;\t|")
    for sheet in candidates:
        rows = iter(sheet.rows)
        for header in islice(rows, _HEADER_WITHIN):
            if is_header(header[1]):
                body = list(islice((row for row in rows if any(row[1])), MAX_ROWS + 1))
                if len(body) > MAX_ROWS:
                    raise LimitError(f"more than {MAX_ROWS} rows")
                return sheet._replace(rows=[header, *body])
    return None


def decimal_mark(cells: list[str]) -> str | None:
    """The decimal mark of a column, if some cell settles it."""
    for cell in cells:
        if found := re.search(r"(?:^|\D)0([.,])\d|\d([.,])(?:\d{1,2}|\d{4,})(?![\d.,])|[.,]\d{3}([.,])\d+(?!\3)", cell):
            mark = found[1] or found[2] or found[3]
            if cell.count(mark) == 1:
                return mark
    return None


def plain_number(cell: str, mark: str | None) -> str:
    """A number without its digit grouping and with a decimal point. Refuses 1,234 when `mark` does not settle it."""
    typed = re.sub(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d)(?!\s*/))", "", cell.lstrip("'").translate(_FULL_WIDTH))
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{point}\d+)?", typed):
            if typed.count(group) > 1 or point in typed or mark == point:
                return typed.replace(group, "").replace(",", ".")
            if mark is None:
                raise InputError(f"{cell} may be a decimal or a grouped thousand; write it without the separator")
    return typed.replace(",", ".")
