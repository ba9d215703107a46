"""A list of inputs: a prior, with or without its weights, or just one input to a line."""

import os
from collections.abc import Iterable, Mapping

from minimax.files import certificates, priors
from minimax.files.priors import Entry, history_of, read_prior
from minimax.files.sheets import workbook_or_text
from minimax.files.tables import WEIGHT, has_header, match_columns, read_table
from minimax.files.text import PathLike, is_json, located, parse_data, read_unpacked, require_version, tidy_keys
from minimax.files.weights import Weight
from minimax.games.errors import InputError
from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import Word
from minimax.games.values.outside import native
from minimax.games.values.syntax import parse_items

_TABLE = priors.TABLE._replace(required=(priors.INPUT,))


def read_inputs(source: object, adversary: Adversary, encoding: str | None) -> tuple[list[Word], list[str]]:
    """The distinct inputs, and what reading had to assume."""
    notes: list[str] = []
    if isinstance(source, str | os.PathLike):
        inputs, notes = _from_file(source, adversary, encoding)
    elif isinstance(source, Iterable):
        with located("inputs"):
            inputs = _read([_entry(n, each) for n, each in enumerate(source, 1)], adversary, "entry")
    else:
        raise InputError(f"inputs: give a file, a prior or a list of inputs, not {source!r:.60}")
    return list(dict.fromkeys(inputs)), notes


def _from_file(path: PathLike, adversary: Adversary, encoding: str | None) -> tuple[list[Word], list[str]]:
    data = read_unpacked(path)
    with located(path):
        content = workbook_or_text(data, encoding)
        if isinstance(content, bytes) or (not is_json(path, content) and has_header(content, _TABLE)):
            table = read_table(content, _TABLE, adversary.budget)
            return _read(priors.table_entries(table), adversary, "line"), [f"{path}: {note}" for note in table.notes]
        if not is_json(path, content):
            return _from_lines(content, adversary), []
        listed = None if certificates.is_certificate(content) else _json_list(parse_data(content))
        if listed is not None:
            return _read([_entry(n, each) for n, each in enumerate(listed, 1)], adversary, "entry"), []
    # A chain or a certificate has its weights, and is read as the prior that it is.
    prior = read_prior(path, adversary, encoding)
    return [adversary.read(history) for history in prior], prior.notes


def _json_list(data: object) -> list[object] | None:
    if isinstance(data, dict):
        table = tidy_keys(data)
        require_version(table, "prior", priors.VERSION)
        data = table.get("prior", table.get("inputs"))
    return data if isinstance(data, list) else None


def _entry(number: int, item: object) -> Entry:
    if not isinstance(item, Mapping):
        return Entry("sequence", native(item), WEIGHT, Weight(number, 1))
    with located(f"entry {number}"):
        table = tidy_keys(dict(item))
        form = match_columns(list(table), _TABLE, "key")[priors.INPUT]
    return Entry(form, table[form], WEIGHT, Weight(number, 1))


def _from_lines(text: str, adversary: Adversary) -> list[Word]:
    lines = {number: line.strip().rstrip(",;") for number, line in enumerate(text.splitlines(), 1)}
    lines = {number: line for number, line in lines.items() if line and not line.startswith("#")}
    inputs = _read([_entry(number, line) for number, line in lines.items()], adversary, "line")
    for (number, line), history in zip(lines.items(), inputs):
        # In `1 1 2,15` the last number is likely a weight, and must not pass for a request.
        groups = parse_items(line, commas_bind=True)
        if 1 < len(groups) < len(history) or ("\t" in line and " " in line):
            raise InputError(f"line {number}: if it has a weight, add the header `sequence,weight`; if not, use spaces")
    return inputs


def _read(entries: Iterable[Entry], adversary: Adversary, unit: str) -> list[Word]:
    inputs = []
    for entry in entries:
        adversary.budget.tick("reading the inputs")
        with located(f"{unit} {entry.weight.line}"):
            inputs.append(history_of(adversary, entry))
    if not inputs:
        raise InputError("no input is listed")
    return inputs
