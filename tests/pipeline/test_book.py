"""The book of the smoke profile: its links, and its pages in a browser with no network."""

import re
import shutil
from html import unescape
from urllib.parse import quote, unquote

import pytest
from playwright.sync_api import sync_playwright

from storagelab.pipeline.book.build import front_page

pytestmark = pytest.mark.slow
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def pages(smoke):
    found = (smoke[0] / "build/book").rglob("*.html")
    return {p.resolve(): p.read_text(encoding="utf-8") for p in found if "_static" not in p.parts}


def test_every_link_and_picture_is_in_the_book(pages):
    for path, html in pages.items():
        assert not re.search(r'<(script|link|img)[^>]+"(https?:)?//', html), path
        for link in set(re.findall(r'(?:href|src)="(?!https?:|data:)([^"]*)"', html)):
            name, _, anchor = unquote(unescape(link)).partition("#")
            target = (path.parent / name.partition("?")[0]).resolve() if name else path
            assert target.exists(), (path, link)
            assert not anchor or f'id="{anchor}"' in pages[target], (path, link)


def test_every_table_of_numbers_can_be_downloaded(smoke):
    offered = {path.read_bytes() for path in smoke[0].glob("build/book/_downloads/*/*.csv")}
    tables = list(smoke[0].glob("figures/*/*.csv"))
    assert tables
    assert [path.name for path in tables if path.read_bytes() not in offered] == []


@pytest.fixture(scope="module")
def page():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser.new_context(viewport={"width": 375, "height": 700}, offline=True).new_page()


def test_pages_fit_a_phone_and_render_their_equations_offline(smoke, page):
    faults, equations = [], 0
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("pageerror", faults.append)
    for path in sorted(smoke[0].glob("build/book/[nd]o*/*.html")):
        page.goto(path.as_uri())
        page.evaluate("window.MathJax?.startup.promise.then(() => document.fonts.ready)")
        equations += page.locator(".math").count()
        assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0, path
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path
    assert equations > 50
    assert faults == []


@pytest.mark.parametrize("query", ["Sevgen Fig. 2.12", "sevgen 2021 figure 2.12"])
def test_a_search_leads_to_the_figure(smoke, page, query):
    page.goto(f"{(smoke[0] / 'build/book/search.html').as_uri()}?q={quote(query)}")
    page.locator("ul.search li a").first.click()
    page.wait_for_url(re.compile("GALLERY"))
    page.wait_for_load_state()
    box = page.locator("#sevgen-fig-2-12 img").bounding_box()
    assert 0 <= box["y"] < 300


def test_the_gallery_leads_to_a_lecture_and_a_solution_unfolds(smoke, page):
    page.goto((smoke[0] / "build/book/figures/GALLERY.html").as_uri())
    page.locator("#korjani-fig-2-3").get_by_role("link", name=re.compile("^Cell")).click()
    page.wait_for_url(re.compile("n02-fig-2-3"))
    assert page.locator(":target img").count() == 1
    solution = page.locator(".tag_solution").first
    assert not solution.locator("pre").first.is_visible()
    solution.get_by_text("Show the solution").click()
    assert solution.locator("pre").first.is_visible()


def test_the_book_opens_with_what_held(committed):
    assert "**Costa (2015)" in front_page(committed).partition("```")[0]
