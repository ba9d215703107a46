"""Prior files: JSON, CSV and its relatives, and .xlsx."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from minimax.files import certificates, tables
from minimax.files.cells import plain_number, survives
from minimax.files.chains import FORMS, chain_table, read_chain
from minimax.files.games import GameLike, load_game
from minimax.files.outputs import require_output
from minimax.files.sheets import workbook_or_text
from minimax.files.tables import WEIGHT, Layout, Table, match_columns, read_table, write_table
from minimax.files.text import (
    PathLike,
    ending_of,
    is_json,
    located,
    parse_data,
    read_unpacked,
    require_version,
    tidy_keys,
    to_json,
    write_text,
)
from minimax.files.verification import load_solved
from minimax.files.weights import Weight, read_weight, rounding_notes
from minimax.games.background import in_background
from minimax.games.budget import MAX_HORIZON, Budget
from minimax.games.errors import CertificateError, InputError
from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import NO_HISTORY, Request, Word
from minimax.games.model.game import History
from minimax.games.model.markov_chain import MarkovChain
from minimax.games.model.prior import Prior
from minimax.games.values.labels import in_quotes, label
from minimax.games.values.numbers import text
from minimax.games.values.readers import index, named
from minimax.games.values.syntax import parse_items, two_readings

#: A list of inputs is still written as version 1; version 2 adds chains.
FORMAT = "minimax-prior"
LIST_VERSION = 1
VERSION = 2
INPUT = "input"
TABLE = Layout(
    "prior",
    LIST_VERSION,
    {INPUT: ["sequence", "days", "world"], WEIGHT: ["probability", "weight", "count"]},
    (INPUT, WEIGHT),
)
ENDINGS = (".json", *tables.ENDINGS)


class Entry(NamedTuple):
    #: The column or key that gives the input, and its content; then the same for the weight.
    form: str
    sequence: object
    kind: str
    weight: Weight
    #: Whether this package wrote the file.
    ours: bool = False


def load_prior(path: PathLike, game: GameLike, /, *, encoding: str | None = None, **parameters: object) -> Prior:
    """Read a prior on a game's inputs. `encoding` names a code page other than Windows-1252."""
    return read_prior(path, Adversary(load_game(game, parameters, Budget()), False, Budget()), encoding)


def read_prior(path: PathLike, adversary: Adversary, encoding: str | None) -> Prior:
    """As `load_prior`, within a command's limits."""
    budget = adversary.budget
    data = read_unpacked(path)
    name = os.path.basename(path)
    with located(path):
        content = workbook_or_text(data, encoding)
        notes: list[str] = []
        if isinstance(content, str) and is_json(path, content):
            parsed = _parsed(content, path, budget)
            if isinstance(parsed, MarkovChain):
                return read_chain({"chain": chain_table(parsed)}, adversary, name)
            if isinstance(parsed, dict) and not parsed.get("prior") and parsed.keys() & {*FORMS}:
                return read_chain(parsed, adversary, name)
            entries = list(_from_json(content, parsed, budget))
        else:
            table = read_table(content, TABLE, budget)
            entries = list(table_entries(table))
            notes = table.notes
        weights = []
        places = dict[History, str]()
        for entry in entries:
            budget.tick("reading the prior")
            with located(f"line {entry.weight.line}"):
                history = adversary.values(history_of(adversary, entry))
            weights.append((history, entry.weight.value))
            places.setdefault(history, f"{path}: line {entry.weight.line}")
        if not any(weight for _, weight in weights):
            raise InputError("no input has a positive weight")
        if len({entry.kind for entry in entries}) > 1:
            raise InputError("probabilities, weights and counts are mixed")
        if entries[0].kind == "probability":
            notes += rounding_notes([entry.weight for entry in entries])
    prior = in_background(lambda: Prior(weights, name), None, budget, "reading the prior")
    prior.places = places
    prior.notes = [f"{path}: {note}" for note in notes]
    return prior


def history_of(adversary: Adversary, entry: Entry) -> Word:
    sequence = entry.sequence
    if entry.form == "world":
        return (_world(adversary, sequence),)
    if entry.form == "days":
        only = adversary.allowed(NO_HISTORY)
        if len(only) != 1:
            raise InputError("`days` suits only a game with a single request; use `sequence`")
        days = named("days", index, sequence)
        sequence = adversary.values(only) * min(days, MAX_HORIZON + 1)
    if not isinstance(sequence, str):
        return _read(adversary, sequence)
    items = parse_items(sequence)
    # pandas puts brackets around the whole sequence; people may leave them off each set. What we wrote needs neither.
    readings = [items, *([items[0]] if len(items) == 1 and isinstance(items[0], list) else [])]
    bound = parse_items(sequence, commas_bind=True)
    if bound != items:
        readings.append(bound)
    found = dict[Word, object]()
    errors = []
    for reading in readings[:1] if entry.ours else readings:
        try:
            found.setdefault(_read(adversary, reading), reading)
        except InputError as error:
            errors.append(error)
    if len(found) > 1:
        raise two_readings(sequence, *[*found.values()][:2])
    if not found:
        raise errors[-1] if sequence.startswith("(") or "," in sequence else errors[0]
    return next(iter(found))


def _world(adversary: Adversary, typed: object) -> Request:
    """People may leave the brackets off a world that is a vector or a set."""
    try:
        return adversary.find(NO_HISTORY, typed)
    except InputError:
        if not isinstance(typed, str):
            raise
        with suppress(InputError):
            return adversary.find(NO_HISTORY, parse_items(typed))
        raise


def _read(adversary: Adversary, sequence: object) -> Word:
    if not isinstance(sequence, list | tuple) or not sequence:
        raise InputError("an input is a list of one or more requests")
    return adversary.read(sequence)


def _parsed(content: str, path: PathLike, budget: Budget) -> object:
    """The file's data, or a certificate's chain."""
    data = in_background(lambda: parse_data(content), None, budget, "reading the prior")
    if not isinstance(data, dict):
        return data
    data = tidy_keys(data)
    if data.get("format") == certificates.FORMAT:
        # A certificate lists one input per orbit, so it has to be unfolded.
        try:
            prior = load_solved(path, budget.apart()).prior
        except CertificateError as error:
            raise InputError(f"not a valid certificate: {error}") from None
        if prior is None:
            return {"prior": None}
        return {"prior": prior.to_json()} if prior._is_list else prior._chain
    require_version(data, "prior", VERSION)
    if data.get("format") == "minimax-result" and data.get("prior") is None:
        raise InputError("this result does not list its prior; give the certificate that `solve --out` saves")
    return data


def _from_json(content: str, data: object, budget: Budget) -> Iterator[Entry]:
    if isinstance(data, dict):
        if "prior" in data and (forms := data.keys() & {*FORMS}):
            raise InputError(f"the keys {min(forms)!r} and 'prior' are two priors; keep one")
        data = data.get("prior")
    if not isinstance(data, list) or not data:
        raise InputError('a prior in JSON is {"prior": [{"sequence": [...], "probability": "1/2"}, ...]}')
    listing = re.search(r'"\s*prior\s*"\s*:', content, re.IGNORECASE)
    starts = re.compile(r'\{\s*"').finditer(content, listing.end() if listing else 0)
    line = 1
    offset = 0
    for item in data:
        budget.tick("reading the prior")
        if start := next(starts, None):
            line = line + content.count("\n", offset, start.start())
            offset = start.start()
        with located(f"line {line}"):
            if not isinstance(item, dict):
                raise InputError("each entry of the prior is a table with a sequence and a probability")
            item = tidy_keys(item)
            names = match_columns(list(item), TABLE, "key")
            form = names[INPUT]
            kind = names[WEIGHT]
            weight = read_weight(line, kind, label(item[kind]).strip())
        yield Entry(form, item[form], kind, weight)


def table_entries(table: Table) -> Iterator[Entry]:
    form = table.names[INPUT]
    for line, cells, weight in table.records:
        with located(f"line {line}"):
            sequence = plain_number(cells[INPUT], ".") if form == "days" else cells[INPUT]
        kind = table.names.get(WEIGHT, WEIGHT)
        yield Entry(form, sequence, kind, weight or Weight(line, 1), ours=table.version is not None)


def _bare(request: object) -> bool:
    if isinstance(request, frozenset | tuple):
        return all(map(_bare, request))
    return bool(re.fullmatch(r"\w[\w./+-]*", label(request)))


def _cell(history: History) -> str:
    """A request stands in quotes if it would be split. So does the first, if a spreadsheet would change the cell."""
    words = [label(request) if _bare(request) else in_quotes(request) for request in history]
    if not survives(" ".join(words)):
        words[0] = in_quotes(history[0])
    return " ".join(words)


def require_prior_path(path: PathLike, *inputs: object) -> None:
    require_output(path, "a prior", ENDINGS, inputs)


def save_prior(prior: Prior, path: PathLike) -> None:
    """Write a prior as a table (.csv, .tsv, .xlsx) or else as JSON, which alone holds a chain as a chain."""
    require_prior_path(path)
    if ending_of(path) in tables.ENDINGS:
        write_table(path, TABLE, [[_cell(history), text(mass)] for history, mass in prior.items()])
    elif not prior._is_list:
        write_text(path, to_json({"format": FORMAT, "version": VERSION, "chain": chain_table(prior._chain)}))
    else:
        write_text(path, to_json({"format": FORMAT, "version": LIST_VERSION, "prior": prior.to_json()}))
