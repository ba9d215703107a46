"""Rows of cells, from and to CSV and its relatives, and .xlsx."""

import csv
import datetime
import io
import re
from collections.abc import Iterator, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from minimax.files.cells import Stored, Unreadable, tidy
from minimax.files.text import PathLike, decode, ending_of, write_bytes
from minimax.games.errors import InputError, LimitError

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

#: A row's line number and its cells.
Row = tuple[int, list[str]]

MAX_UNPACKED_BYTES = 200_000_000
#: The columns of a workbook that are read, and the most characters that one of its cells holds.
_COLUMNS = 200
_CELL = 32_767


class Sheet(NamedTuple):
    rows: Iterator[Row]
    #: Empty for a workbook.
    delimiter: str
    note: str = ""


def workbook_or_text(data: bytes, encoding: str | None) -> bytes | str:
    """A workbook is a zip file, and stays as it is."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an .xls workbook, or one with a password, cannot be read; save it as .xlsx or .csv")
    return data if data.startswith(b"PK\x03\x04") else decode(data, encoding)


def sheets_of(content: bytes | str) -> Iterator[Sheet]:
    """The ways to read a file: each sheet of a workbook, or each delimiter of a text."""
    if isinstance(content, bytes):
        return _worksheets(content)
    return (Sheet(_lines(content, delimiter), delimiter) for delimiter in ",;\t|")


def _lines(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if len(cells) > csv.field_size_limit():
                raise LimitError(f"line {reader.line_num}: more than {csv.field_size_limit()} cells")
            yield reader.line_num, [tidy(cell) for cell in cells]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def workbook_library() -> ModuleType:
    try:
        import openpyxl
    except ImportError:
        raise InputError(".xlsx needs the extra: pip install '.[xlsx]' in the project's folder") from None
    library: ModuleType = openpyxl
    return library


def _damaged(error: Exception) -> InputError:
    """A damaged workbook fails in any of the zip, XML and openpyxl layers."""
    return error if isinstance(error, InputError) else InputError(f"not a readable .xlsx workbook: {error}")


def _worksheets(data: bytes) -> Iterator[Sheet]:
    """The sheets that the user sees, the open one first."""
    import zipfile

    load = workbook_library().load_workbook
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_BYTES:
            raise LimitError(f"unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
        values = load(io.BytesIO(data), read_only=True, data_only=True)
        formulas = load(io.BytesIO(data), read_only=True)
        shown = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
        shown.sort(key=lambda sheet: sheet is not values.active)
    except Exception as error:
        raise _damaged(error) from None
    for sheet in shown:
        count = len(values.worksheets)
        note = f"the sheet {sheet.title!r} was read, of {count}" if count > 1 else ""
        yield Sheet(_worksheet_rows(sheet, formulas[sheet.title]), "", note)


def _worksheet_rows(values: "ReadOnlyWorksheet", formulas: "ReadOnlyWorksheet") -> Iterator[Row]:
    values.reset_dimensions()
    formulas.reset_dimensions()
    try:
        for line, (saved, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows()), 1):
            yield line, list(map(_worksheet_cell, saved[:_COLUMNS], written))
    except Exception as error:
        raise _damaged(error) from None


def _worksheet_cell(saved: "ReadOnlyCell", written: "ReadOnlyCell") -> str:
    value = saved.value
    # A formula that gives empty text is saved with the type of text; one that was never worked out has none.
    if written.data_type == "f" and value is None and saved.data_type == "n":
        return Unreadable(
            f"cell {written.coordinate} is a formula with no saved value; open the workbook and save it again"
        )
    if saved.data_type == "e":
        return Unreadable(f"cell {written.coordinate} holds the error {value}")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unreadable(f"cell {written.coordinate} is a date; if the spreadsheet made a date of it, type ' first")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Stored(value)
    return "" if value is None else tidy(value)


def write_sheet(path: PathLike, rows: Sequence[Sequence[str]]) -> None:
    """As .xlsx or .tsv if the path ends so, and else as CSV. A fraction is marked as text, or it would be a date."""
    if ending_of(path) == ".xlsx":
        write_bytes(path, _workbook(rows))
        return
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter="\t" if ending_of(path) == ".tsv" else ",", lineterminator="\n")
    for row in rows:
        writer.writerow(["'" + cell if re.fullmatch(r"[0-9]+/[0-9]+", cell) else cell for cell in row])
    text = buffer.getvalue()
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    write_bytes(path, text.encode("ascii" if text.isascii() else "utf-8-sig", errors="backslashreplace"))


def _workbook(rows: Sequence[Sequence[str]]) -> bytes:
    library = workbook_library()
    for row in rows:
        for content in row:
            if len(content) > _CELL or library.cell.cell.ILLEGAL_CHARACTERS_RE.search(content):
                raise InputError(f"a cell of a workbook cannot hold {content[:30]!r}...; save it as .csv")
    book = library.Workbook(write_only=True)
    sheet = book.create_sheet("minimax")

    def as_cell(content: str) -> object:
        if re.fullmatch(r"0|[1-9][0-9]{0,8}", content):
            return int(content)
        if re.fullmatch(r"[0-9]+\.[0-9]+", content):
            return float(content)
        cell = library.cell.WriteOnlyCell(sheet, content)
        cell.data_type = "s"
        cell.number_format = "@"  # text, also once it is edited
        return cell

    for row in rows:
        sheet.append([as_cell(content) for content in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
