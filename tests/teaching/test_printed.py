"""Printed priors, adversaries and rules are read back from their text, and played."""

import re
from fractions import Fraction
from pathlib import Path

import example_games
import oracle
import pytest
import reader
from example_games import solved, solved_afresh

import minimax
from minimax.core import solved as solved_module
from minimax.games.model.game import relabel
from minimax.games.model.words import words_of
from minimax.games.values.labels import label
from minimax.solvers.finite.sandwich import Sandwich

SYMMETRIC = [
    "paging --pages 4 --horizon 6",
    "paging --pages 4 --weights 1,1,2,2 --horizon 5",
    "matching --offline 4",
    "set-cover --sets 4",
    "k-server --metric 0,1,1,1;1,0,1,1;1,1,0,1;1,1,1,0 --horizon 5",
    "mts --star 1,1,1 --horizon 5",
    "load-balancing --machines 3 --jobs restricted --horizon 3",
]
MIGRATION = str(Path(__file__).parents[2] / "examples/page_migration.py")
ENDLESS = ["paging", "paging --cache 3", "paging --weights 1,2,4", "mts", "k-server", "list-update", MIGRATION]


def each(games):
    return pytest.mark.parametrize("words", games, ids=example_games.short_name)


def views(result):
    """The text with --all-rules; and the usual one, unless that says that it is not whole."""
    usual = str(result)
    result._all_rules = True
    side = usual[re.search("^(Hardest|Adversary's|Witness)", usual, re.MULTILINE).start() :]
    return [str(result)] + [usual] * (not re.search("too long to show|more; --json|chance about", side))


def check_prior(result):
    for text in views(result):
        forced = minimax.bayes(result.game, reader.prior(result.game, text), model=result.model).ratio
        assert forced == (pytest.approx(result.ratio, rel=1e-5) if result.status == "numerical" else result.ratio)


@each([*example_games.EVERY, *SYMMETRIC, "set-cover --model fractional"])
def test_the_printed_prior_forces_the_ratio(words):
    check_prior(solved(words))


@each(["mts --horizon 6", "mts --star 1,1,1 --horizon 4", "paging --weights 1,1,2 --horizon 5", "matching"])
def test_a_printed_chain_that_ends_forces_the_ratio(words, monkeypatch):
    monkeypatch.setattr(Sandwich, "close", lambda self: None)
    monkeypatch.setattr(solved_module, "LISTED_PREFIXES", 0)
    result = solved_afresh(words, gap="1/100")
    assert "Markov chain" in str(result)
    sign, forced = (1, result.lower) if result.game.sense == "min" else (-1, result.upper)
    for text in views(result):
        prior = reader.as_prior(result.game, reader.chain(text))
        assert sign * minimax.bayes(result.game, prior).ratio >= sign * forced


class Ring(minimax.Game):
    """Guess each request, on a ring whose only symmetries are its turns."""

    requests, horizon, start = range(5), 3, "start"

    def moves(self, state, request):
        paid = 1 if state in ("start", request) else 2 + (request - state) % 5
        return [(guess, guess, paid) for guess in range(5)]

    def symmetries(self):
        return [(1, 2, 3, 4, 0)]


class Letters(Ring):
    """The same, where the labels do not show the indices."""

    requests = "abcde"

    def moves(self, state, request):
        state = state if state == "start" else state - 10
        return [(f"guess {to}", to + 10, paid) for _, to, paid in super().moves(state, "abcde".index(request))]

    def relabel_request(self, permutation, request):
        return "abcde"[permutation["abcde".index(request)]]

    def relabel_state(self, permutation, state):
        return state if state == "start" else permutation[state - 10] + 10


@pytest.mark.parametrize(("game", "named"), [(Ring(), "indices 0, 1, 2, 3, 4"), (Letters(), "requests a, b, c, d, e")])
def test_the_renamings_of_a_users_game_are_named(game, named):
    result = minimax.solve(game, horizon=2)
    assert f"rename the {named} to" in " ".join(str(result).split())
    assert len(views(result)) == 2
    check_prior(minimax.solve(game, horizon=2))
    check_starred_rules(minimax.solve(game, horizon=2))


def test_a_small_prior_is_listed(cli):
    assert reader.section(cli("solve k-server").out, "Hardest prior") == [
        "chance 1/2:  requests 2 0",
        "chance 1/2:  requests 2 1",
    ]


def test_a_long_input_is_spelt_out():
    odd = ["a b", "c;", '"']
    moves = [
        [day, odd[day % 3], answer, f"{day + 1}", 1] for day in range(30) for answer in ("go on", "x, stop; on the")
    ]
    steps = [{"next": {odd[day % 3]: day + 1}, "input": False} for day in range(30)] + [{"next": {}}]
    game = minimax.game({"family": "table", "start": 0, "horizon": 30, "moves": moves, "histories": steps})
    assert [*reader.prior(game, str(minimax.solve(game)))] == [tuple(odd * 10)]
    plan = reader.turns(str(minimax.solve(game, model="deterministic", all_rules=True)))
    assert [request for request, _ in plan.values()] == odd * 10


@each([*example_games.INTEGRAL, *SYMMETRIC])
def test_the_printed_turns_force_the_ratio(words):
    result = solved(words, model="deterministic")
    for text in views(result):
        forced = reader.forced_by_turns(result.game, reader.turns(text))
        assert forced == (pytest.approx(result.ratio) if result.status == "numerical" else result.ratio)


@pytest.mark.parametrize("seed", range(12))
def test_the_printed_sides_of_a_random_symmetric_game(seed):
    game = oracle.RandomSymmetricGame(seed)
    result = minimax.solve(game, horizon=3, model="deterministic")
    assert {reader.forced_by_turns(result.game, reader.turns(text)) for text in views(result)} == {result.ratio}
    check_prior(minimax.solve(game, horizon=3))
    if result.strategy is not None:
        check_starred_rules(minimax.solve(game, horizon=3))


@each(["matching", "k-server", "paging --pages 4"])
def test_the_prior_of_an_explanation(cli, words):
    result, text = solved(words), cli(f"explain {words}").out
    note = re.search(r"To get them, .*?\.", " ".join(text.split()))[0]
    rows = [re.split(r"  +", row) for row in reader.section(text, "  input +renamings +probability")]
    lines = [f"chance {row[2]}: requests {row[0]}, or a renaming ({row[1]} inputs in all)" for row in rows]
    prior = reader.prior(result.game, "\n  ".join(["Hardest prior", *lines, note]))
    assert minimax.bayes(result.game, prior).ratio == result.ratio


@pytest.mark.parametrize("name", ["paging", "matching"])
def test_the_turns_of_an_explanation(cli, name):
    for text in (cli(f"{command} {name} --model deterministic").out for command in ("solve", "explain")):
        forced = reader.forced_by_turns(minimax.game(name), reader.turns(text))
        assert forced == {"paging": 2, "matching": Fraction(1, 2)}[name]


@each(ENDLESS)
def test_the_printed_turns_force_the_ratio_for_ever(words):
    result = solved(words, horizon="inf", model="deterministic")
    game = result.strategy.rules.game
    for text in views(result):
        assert reader.turns_force_for_ever(game, reader.turns(text), result.ratio)
        assert not reader.turns_force_for_ever(game, reader.turns(text), result.ratio + Fraction(1, 1000))


@each(ENDLESS)
def test_the_printed_chain_forces_the_ratio_for_ever(words):
    result = solved(words, horizon="inf")
    for text in views(result):
        assert reader.long_run_ratio(result.strategy.rules.game, reader.chain(text)) == pytest.approx(result.ratio)


@each(["paging", "mts", "k-server"])
def test_a_short_chain_is_printed_unasked(words):
    assert len(views(solved(words, horizon="inf"))) == 2


def check_starred_rules(result):
    """Rename each rule that has a (*) in every way that the note allows: the whole table must agree."""
    game, lines = result.strategy.rules.game, reader.section(str(result), "Optimal strategy")
    starred = [line.removesuffix(" (*)") for line in lines if line.endswith(" (*)")]
    result._all_rules = True
    whole = dict(line.split(": ", 1) for line in reader.section(str(result), "Optimal strategy") if ": " in line)
    if not starred:
        return 0
    (note,) = re.findall(r"also holds.* if you (.*)\.$", "\n".join(lines), re.MULTILINE)
    spoken, rules, checked = words_of(game), result.strategy.rules, 0
    cases = [(state, request) for state in rules.states.items for request in rules.adversary.requests.items]

    def situation(state, request):
        return f"{spoken.for_state(state)}, {spoken.for_request(request)}"

    def outcomes(rule, state, request):
        for option in rule.split("; then ")[0].split(", or "):
            action, onward, chance = re.fullmatch(r"(.*?)( and go to memory \d+)?( \(chance \S+\))?", option).groups()
            (move,) = [move for move in game.moves(state, request) if spoken.for_answer(move[0]) == action]
            yield *move, onward, chance, rule.partition("; then ")[2]

    for left, rule in (line.split(": ", 1) for line in starred):
        ((state, request),) = [case for case in cases if left.endswith(situation(*case))]
        for renaming in reader.renamings(note)[0]:
            permutation = reader.as_permutation(game, renaming)
            image = game.relabel_state(permutation, state), game.relabel_request(permutation, request)
            theirs = whole.get(left.removesuffix(situation(state, request)) + situation(*image))
            if theirs is not None:
                ours = [*outcomes(rule, state, request)]
                moved = {(game.relabel_state(permutation, to), *rest) for _, to, *rest in ours}
                assert moved == {outcome[1:] for outcome in outcomes(theirs, *image)}
                answers = {label(relabel(permutation, outcome[0])) for outcome in ours}
                assert answers == {label(outcome[0]) for outcome in outcomes(theirs, *image)}
                checked += 1
    return checked


@each(
    [
        "k-server",
        "matching",
        "set-cover",
        "load-balancing",
        "matching --offline 2 --grid 2",
        "mts --star 1,1,1 --horizon 2",
    ]
)
def test_a_starred_rule_holds_under_the_renamings_that_are_named(words):
    assert check_starred_rules(solved(words)) > 0


def test_every_history_of_a_fractional_strategy_is_printed(cli):
    lines = reader.section(cli("solve matching --offline 2 --model fractional --all-rules").out, "Optimal strategy")
    game, answers = minimax.game("matching", offline=2), {}
    for names, x in (re.fullmatch(r"after (.*): x = \((.*)\)", line).groups() for line in lines):
        answers[reader.requests_named(game, reader.words(names))] = [*map(Fraction, x.split(", "))]
    assert minimax.evaluate(game, lambda history: answers[history], model="fractional").ratio == Fraction(3, 4)
