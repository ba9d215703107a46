"""The HTML page, in headless Chromium."""

import json
import os
import shutil
from fractions import Fraction

import oracle
import pytest
from hostile import HOSTILE, LABELS
from playwright.sync_api import sync_playwright

import minimax
from minimax.games.values.labels import plain

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        assert not os.environ.get("CI"), "Chromium must be installed in CI"
        pytest.skip("Chromium is not installed, so the page is not tested in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def show(browser, tmp_path):
    complaints, requests, page = [], [], browser.new_page()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(game, **options):
        minimax.report(game, tmp_path / "page.html", **options)
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_report
    page.close()
    assert complaints == []
    assert requests == [(tmp_path / "page.html").as_uri()]


def prior_on_screen(page):
    sliders = json.loads(page.locator("#data").text_content())["sliders"]
    masses = [Fraction(slider.get_attribute("data-probability")) for slider in page.locator("#weights input").all()]
    return minimax.Prior(
        [(s, mass / len(slider["sequences"])) for slider, mass in zip(sliders, masses) for s in slider["sequences"]]
    )


@pytest.mark.parametrize(
    "game",
    [
        {"family": "ski-rental", "buy": 4},
        {"family": "ski-rental", "buy": 3, "additive": "1/2"},
        {"family": "matching"},
        {"family": "set-cover", "norm": {"kind": "top-k", "k": 2}},
        {"family": "load-balancing", "jobs": "1,1;1,inf;inf,1"},
        {"family": "paging", "weights": [1, 2, 4]},
        {"family": "bin-stretching"},
        HOSTILE,
    ],
    ids=lambda game: game.get("family", "hostile"),
)
def test_the_number_shown_is_the_librarys(show, game):
    page, best = show(game), minimax.solve(game)
    sign, sliders = 1 if best.game.sense == "min" else -1, page.locator("#weights input")
    assert "hardest one" not in page.locator("#verdict").inner_text()
    for place, value in ((0, 137), (-1, 1000), (1, 3)):
        before = prior_on_screen(page)
        sliders.nth(place).fill(str(value))
        assert prior_on_screen(page) != before
        ratio = minimax.bayes(game, prior_on_screen(page)).ratio
        assert Fraction(page.locator("#bayes").get_attribute("data-exact")) == ratio
        assert page.locator("#bayes").inner_text().endswith(f"{float(ratio):.6f}")
        assert sign * ratio <= sign * best.ratio
        matched = minimax.posterior_matching(game, prior_on_screen(page)).ratio
        assert float(page.locator("#matched").get_attribute("data-ratio")) == pytest.approx(matched)
    page.click("#hardest")
    assert Fraction(page.locator("#bayes").get_attribute("data-exact")) == best.ratio
    assert "hardest one" in page.locator("#verdict").inner_text()
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_best_reply_changes_and_empty_weights_are_handled(show):
    page = show("ski-rental")
    assert page.locator("#reply").inner_text() == "buy on day 1"
    for slider in page.locator("#weights input").all()[1:]:
        slider.fill("0")
    assert "buy" not in page.locator("#reply").inner_text()
    page.locator("#weights input").first.fill("0")
    assert page.locator("#verdict").inner_text() == "Give some input a weight."
    page.locator("#weights input").first.fill("5")
    assert page.locator("#chart").inner_text() == "Your prior never sends this input."
    page.select_option("#along", index=0)
    assert page.locator("#chart svg").count() == 1
    assert "use only some" not in page.locator("body").inner_text()


def test_a_large_game_says_that_it_is_cut(show):
    assert "use only some" in show("set-cover").locator("body").inner_text()


def test_labels_stay_text(show):
    page = show(HOSTILE)
    assert page.locator("script").count() == 2
    assert all(label in page.locator("body").inner_text() for label in LABELS)


def test_the_rings_are_what_the_rule_pays(show):
    page = show("set-cover", prior="classical")
    assert [*prior_on_screen(page).values()] == [Fraction(1, 6)] * 6
    rings = [float(ring.get_attribute("data-level")) for ring in page.locator("#chart circle[data-round='3']").all()]
    assert sum(rings) == pytest.approx(2) == float(page.locator("#matched").get_attribute("data-ratio"))
    assert page.locator("#cap").count() == 1 and "X*" not in page.locator("body").inner_text()


def played_on_screen(page, game):
    """The algorithm that the sliders make, from the page's own table of chances."""
    nodes, states, chances = page.evaluate(
        "[game.nodes, game.states, chances.map((n) => Object.entries(n).map(([s, ps]) => [s, ps.map(written)]))]"
    )
    prefixes, table = [()], {}
    for node, listed in list(zip(nodes, chances))[1:]:
        prefixes.append((*prefixes[node["parent"]], str(node["value"])))
        for state, each in listed:
            moves = (str(move["value"]) for move in node["play"][state])
            table[prefixes[-1], str(states[state]["value"])] = dict(zip(moves, map(Fraction, each)))

    def algorithm(history, state):
        mix = table[tuple(str(plain(request)) for request in history), str(plain(state))]
        return {answer: mix.get(str(plain(answer)), 0) for answer, *_ in game.moves(state, history[-1])}

    return algorithm


@pytest.mark.parametrize("name", ["ski-rental", "matching", "load-balancing", "paging"])
def test_being_the_algorithm(show, name):
    page, best = show(name), minimax.solve(name)
    game, sign = best.game, 1 if best.game.sense == "min" else -1
    inputs = [s for slider in json.loads(page.locator("#data").text_content())["sliders"] for s in slider["sequences"]]
    adversary = best.strategy.rules.adversary
    inputs = [adversary.values(adversary.read(sequence)) for sequence in inputs]
    opts = oracle.optima(game)
    for value in (None, 300, 910):
        if value is not None:
            page.locator("#chances input").nth(value % 2).fill(str(value))
        algorithm = played_on_screen(page, game)
        ratios = [oracle.ratio(game, cost_of(game, algorithm, history), opts[history]) for history in inputs]
        shown = Fraction(page.locator("#worst").get_attribute("data-exact"))
        assert sign * shown == max(sign * ratio for ratio in ratios) > sign * best.ratio
    page.click("#optimal")
    assert Fraction(page.locator("#worst").get_attribute("data-exact")) == best.ratio
    assert page.locator("#bars .worse").count() == 0


def cost_of(game, algorithm, history):
    runs = [(game.start, 0, 1)]
    for length, request in enumerate(history, 1):
        runs = [
            (to, paid + cost, mass * chance)
            for state, paid, mass in runs
            for answer, to, cost in game.moves(state, request)
            if (chance := algorithm(history[:length], state)[answer])
        ]
    return sum(mass * (paid + game.final(state)) for state, paid, mass in runs)


@pytest.mark.parametrize(
    "name",
    [
        "ski-rental",
        "matching",
        "set-cover",
        "paging",
        "mts",
        "k-server",
        "list-update",
        "bin-stretching",
        "reduced-mts",
    ],
)
def test_playing(show, name):
    page, result = show(name), minimax.solve(name, model="randomized")
    game = result.strategy.rules.game
    page.evaluate("Math.random = () => 0.7")
    for turn in range(3):
        buttons = page.locator("#requests button").all()
        if buttons:
            buttons[(1 - turn) % len(buttons)].click()
    rounds = json.loads(page.locator("#score").get_attribute("data-rounds"))
    requests, answers = [each["request"] for each in rounds], []
    state, paid = game.start, 0
    for length, request in enumerate(
        result.strategy.rules.adversary.values(result.strategy.rules.adversary.read(requests)), 1
    ):
        ((answer, state, cost),) = [
            m for m in game.moves(state, request) if plain(m[0]) == rounds[length - 1]["answer"]
        ]
        assert result.strategy.distribution(requests[:length], answers)[answer] > 0
        answers, paid = [*answers, answer], paid + cost
    assert Fraction(page.locator("#score").get_attribute("data-cost")) == paid + game.final(state)
    best = minimax.bayes(name, minimax.Prior([(requests, 1)]), model="randomized")
    assert Fraction(page.locator("#score").get_attribute("data-opt")) == best.expected_opt
    assert page.locator("#log li").count() == len(rounds) > 1 and page.locator("#picture text").count()
    page.click("#again")
    assert page.locator("#log li").count() == 0
