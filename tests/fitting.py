"""Assertions that a built site fits its paper or its screen."""

import re
import subprocess

_SHOWN = """selector => [...document.querySelectorAll(selector)].map(node =>
    node.getBoundingClientRect().height > 0 && getComputedStyle(node).visibility == "visible")"""


def assert_fits_paper(tex_file, engine="pdflatex"):
    """Compile a .tex file, with no overfull line, lost glyph or dead link. Returns the text."""
    switch = {"pdflatex": "-pdf", "xelatex": "-xelatex"}[engine]
    command = ["latexmk", "-norc", switch, "-interaction=nonstopmode", "-halt-on-error"]
    done = subprocess.run(
        [*command, tex_file.name], cwd=tex_file.parent, capture_output=True, errors="replace"
    )
    assert done.returncode == 0, done.stdout[-3000:]
    log = tex_file.with_suffix(".log").read_text(encoding="utf-8", errors="replace")
    faults = r"Overfull \\[hv]box.*|Missing character.*|.*undefined references|.*multiply.defined"
    assert not (found := re.findall(faults, log)), found
    command = ["pdftotext", "-enc", "UTF-8", tex_file.with_suffix(".pdf"), "-"]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def assert_fits_screen(visit):
    """`visit` comes from the `open_page` fixture, on a page that was built with MathML."""
    assert not visit.blocked + visit.missing, visit.blocked + visit.missing
    assert (overflow := visit.sideways_overflow()) == 0, f"{overflow} px too wide"
    page = visit.page
    assert any(page.evaluate(_SHOWN, ".unc-solution math"))
    assert page.locator(".math:not(math):not(:has(math)), merror").count() == 0
    wide, narrow = page.evaluate(_SHOWN, ".unc-wide"), page.evaluate(_SHOWN, ".unc-narrow")
    assert narrow == [not shown for shown in wide]
