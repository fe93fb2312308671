"""The report in headless Chromium, which is offline."""

import io
import shutil

import matplotlib.image
import numpy as np
import pytest

from .support import MARKUP, job_contents, written

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
EYE = "document.getElementById('map').layout.scene.camera.eye"


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    """The page, and lists that gather its errors and its requests."""
    playwright = pytest.importorskip("playwright.sync_api")
    folder = tmp_path_factory.mktemp("report")
    written(folder, job_contents(MARKUP))
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=SOFTWARE_WEBGL)
        page = browser.new_page(offline=True, viewport={"width": 800, "height": 700})
        page.set_default_timeout(120_000)
        errors, requests = [], []
        page.on("console", lambda line: errors.append(line.text) if line.type == "error" else None)
        page.on("pageerror", lambda error: errors.append(error))  # noqa: PLW0108
        page.on("request", lambda request: requests.append(request.url))
        page.goto((folder / "report.html").as_uri())
        page.wait_for_selector("body[data-drawn]")
        yield page, errors, requests
        browser.close()


def shares_of_colour(page):
    """Of the map's frame: how much is warm, and how much is not white."""
    shot = page.screenshot(clip=page.locator("#map").bounding_box())
    red, _, blue = matplotlib.image.imread(io.BytesIO(shot))[..., :3].T
    return np.mean(red > blue + 0.2), np.mean(red < 0.97)


def test_the_map_draws_turns_and_zooms(opened):
    page, errors, _ = opened
    page.evaluate("document.getElementById('map').scrollIntoView()")
    warm, covered = shares_of_colour(page)
    assert 0 < warm < covered / 10
    assert covered > 0.2

    start = page.evaluate(EYE)
    page.mouse.move(400, 200)
    page.mouse.down()
    page.mouse.move(500, 200, steps=2)
    page.mouse.up()
    assert abs(page.evaluate(EYE)["x"] - start["x"]) > 0.3
    assert shares_of_colour(page)[1] < 0.95 * covered

    page.locator("[data-spot]").dispatch_event("click")
    assert page.evaluate(EYE) == pytest.approx(start)
    page.mouse.wheel(0, -300)
    assert any(shares_of_colour(page)[1] > 1.1 * covered for _ in range(10))
    assert not errors


def test_names_stay_text(opened):
    page, errors, _ = opened
    page.locator("[data-layer='1']").dispatch_event("click")
    assert not page.locator("#made").count()
    for place in ("h1", ".warnings li", ".shares td", ".legendtext", "#scale .name", "pre"):
        assert page.locator(place).first.text_content() == MARKUP
    page.evaluate("Plotly.Fx.hover('spot-1-loops', [{curveNumber: 0, pointNumber: 0}])")
    assert page.locator("#spot-1-loops .hovertext .name").text_content() == MARKUP
    assert not errors


def test_all_is_drawn_and_nothing_is_fetched(opened):
    page, errors, requests = opened
    assert page.locator(".plot .cartesianlayer").count() == 4
    assert not errors
    assert requests == [page.url]
    policy = page.locator("meta[http-equiv=Content-Security-Policy]").get_attribute("content")
    assert policy.startswith("default-src 'none'; script-src 'sha256-")
