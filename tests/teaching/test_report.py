"""The HTML page, in headless Chromium."""

import json
import os
import shutil
from fractions import Fraction

import pytest
from hostile import HOSTILE, LABELS
from playwright.sync_api import sync_playwright

import minimax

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

    def open_report(game):
        minimax.report(game, tmp_path / "page.html")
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
        {"family": "matching", "offline": 4},
        {"family": "paging", "weights": [1, 2, 4]},
        {"family": "bin-stretching"},
        HOSTILE,
    ],
    ids=lambda game: game.get("family", "hostile"),
)
def test_the_number_shown_is_the_librarys(show, game):
    page, best = show(game), minimax.solve(game)
    sign, sliders = 1 if best.game.sense == "min" else -1, page.locator("#weights input")
    for place, value in ((0, 137), (-1, 1000), (1, 0)):
        before = prior_on_screen(page)
        sliders.nth(place).fill(str(value))
        assert prior_on_screen(page) != before
        ratio = minimax.bayes(game, prior_on_screen(page)).ratio
        assert Fraction(page.locator("#bayes").get_attribute("data-exact")) == ratio
        assert page.locator("#bayes").inner_text().endswith(f"{float(ratio):.6f}")
        assert sign * ratio <= sign * best.ratio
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
    page.select_option("#along", index=1)
    assert [chart.is_visible() for chart in page.locator(".path").all()][:3] == [False, True, False]
    assert "subtree" not in page.locator("body").inner_text()


def test_a_large_game_says_that_it_is_cut(show):
    assert "limited to a subtree" in show("set-cover").locator("body").inner_text()


def test_labels_stay_text(show):
    page = show(HOSTILE)
    assert page.locator("script").count() == 2
    assert all(label in page.locator("body").inner_text() for label in LABELS)
