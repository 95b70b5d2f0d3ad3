"""Open built pages in the system's Chromium, with no network.

In a test module or a conftest.py::

    from browser import chromium, open_page  # noqa: F401

    def test_page_fits_a_phone(open_page):
        visit = open_page(out / "index.html", width=375)
        assert visit.sideways_overflow() == 0
        assert visit.blocked == []
"""

import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass(frozen=True)
class Visit:
    """A Playwright page, the network addresses it was refused, and the files it couldn't load."""

    page: object
    blocked: list
    missing: list

    def sideways_overflow(self):
        return self.page.evaluate(
            "document.documentElement.scrollWidth - document.documentElement.clientWidth"
        )


# Playwright can't start twice in a thread, and each import of a fixture is its own instance,
# so it must stop when a module ends.
@pytest.fixture(scope="module")
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        pytest.skip("Chromium is not on PATH")
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=executable, ignore_default_args=["--hide-scrollbars"]
        )
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium):
    contexts = []

    def visit(path, *, width=1280, dark=False):
        context = chromium.new_context(
            viewport={"width": width, "height": 900}, color_scheme="dark" if dark else "light"
        )
        contexts.append(context)
        result = Visit(context.new_page(), [], [])

        def refuse(route):
            result.blocked.append(route.request.url)
            route.abort()

        def note_failure(request):
            if request.url.startswith("file:"):
                result.missing.append(request.url)

        context.route(lambda url: not url.startswith(("file:", "data:")), refuse)
        result.page.on("requestfailed", note_failure)
        result.page.goto(Path(path).resolve().as_uri())
        result.page.evaluate("document.fonts.ready.then(() => null)")
        return result

    yield visit
    for context in contexts:
        context.close()
