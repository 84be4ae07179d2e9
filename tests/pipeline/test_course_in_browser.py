"""A course copy in JupyterLab, and the book on a phone, in a real browser."""

import json
import re
import shutil

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from storagelab.core.workspace import template
from storagelab.report.files import WIDGET
from tests.sweep.test_sweep import wait_for
from tests.test_manual_commands import jupyterlab
from tests.toy import shell

pytestmark = pytest.mark.slow
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
PATIENCE_MS = 120_000
SLIDERS = """\
import ipywidgets
from matplotlib.figure import Figure
from storagelab.report.slider import slider
slider(lambda inches: Figure((inches, 1), dpi=100), "width", [1, 2], 1)
ipywidgets.Checkbox(description="my own")"""


@pytest.fixture
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


def test_the_manuals_commands_lead_from_a_lecture_to_its_sheet(browser, tmp_path):
    manual = (template() / "docs/teaching.md").read_text(encoding="utf-8")
    make_copy, open_it = re.search("```sh\n(.+)\n(.+)\n```", manual).groups()
    (home := tmp_path / "home").mkdir()
    shell(home, make_copy)
    # The lecture keeps its real links, and runs a slider in place of its experiments.
    lecture = nbformat.read(path := home / "course/notebooks/08_community_storage.ipynb", 4)
    links = [cell for cell in lecture.cells if "../homework/" in cell.source]
    lecture.cells = [*links, nbformat.v4.new_code_cell(SLIDERS)]
    nbformat.write(lecture, path)

    with jupyterlab(home, open_it, tmp_path) as (address, _):
        page = browser.new_page(viewport={"width": 1200, "height": 1200})
        page.set_default_timeout(PATIENCE_MS)
        page.goto(address)
        page.get_by_role("link", name="08 · Community storage").click()
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        page.get_by_text("my own", exact=True).wait_for()
        page.get_by_role("slider").press("ArrowRight")
        picture = page.locator(".jp-RenderedImage img")
        expect(picture).to_have_js_property("naturalWidth", 200, timeout=PATIENCE_MS)
        page.keyboard.press("Control+s")
        wait_for(lambda: b"for a slider" in path.read_bytes() and path.read_bytes()[-2:] == b"}\n")
        control, still, own = (
            x["data"] for x in json.loads(path.read_bytes())["cells"][-1]["outputs"]
        )
        assert (list(control), "image/png" in still, WIDGET in own) == (
            ["text/markdown"],
            True,
            True,
        )

        page.get_by_role("link", name="Size a battery from a profile").click()
        page.get_by_role("heading", name="Homework 08").wait_for()


def test_a_tap_enlarges_a_figure_and_another_puts_it_away(smoke, browser):
    page = browser.new_page(viewport={"width": 375, "height": 700}, has_touch=True, offline=True)
    for name in ("notebooks/08_community_storage.html", "figures/GALLERY.html"):
        page.goto(address := (smoke[0] / "build/book" / name).as_uri())
        figure, large = page.locator("article img").first, page.locator("dialog img")
        figure.tap()
        expect(large).to_be_visible()
        assert large.bounding_box()["width"] > 2 * figure.bounding_box()["width"]
        page.touchscreen.tap(180, 350)
        expect(large).to_be_hidden()
        assert page.url == address
