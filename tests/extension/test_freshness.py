import pytest
from sites import HOSE, Site, page, toctree

FILES = {
    "index.rst": page("Index", toctree("hose", "user", "mention", "plain", "heading")),
    "hose.rst": page("Hose", HOSE),
    "user.rst": page("User", ".. unc:example::\n   :uses: hose\n\n   .. unc:formula:: W = 3 * V"),
    "mention.rst": page("Mention", ":unc:value:`hose.V` in :ref:`hose`"),
    "plain.rst": page("Plain", "Prose."),
    "heading.rst": page("Collecting :unc:value:`hose.V`", "Prose."),
}


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path, FILES)
    site.build()
    return site


@pytest.mark.parametrize("between", [[], ["latex"]])
def test_an_edit_rewrites_the_pages_that_use_or_mention_it(site, between):
    site.edit("hose.rst", "1.15", "2.25")
    for builder in between:
        assert "6.75" in site.build(builder).tex
    built = site.build()
    assert "6.75" in built.page("user").get_text()
    assert "2.25" in built.page("mention").get_text()
    assert "Collecting 2.25 gal" in built.page("index").get_text()
    assert "Collecting 1.15" not in built.read("plain.html")


def test_pages_that_an_edit_does_not_reach_are_left_alone(site):
    files = [site.folder / "html" / name for name in ("plain.html", "mention.html")]
    before = [file.stat().st_mtime_ns for file in files]
    site.edit("user.rst", "3 * V", "4 * V")
    assert "4.6" in site.build().page("user").get_text()
    assert [file.stat().st_mtime_ns for file in files] == before


def test_a_deleted_page_takes_its_numbers_off_the_others(site):
    (site.source / "hose.rst").unlink()
    built = site.build()
    assert "1.15" not in built.page("mention").get_text() + built.page("user").get_text()
    assert {"user.rst", "mention.rst"} <= {each.file for each in built.warnings}


def test_a_change_of_convention_rewrites_the_solutions(site):
    site.configure(uncertainty_convention="physics")
    assert r"2.091 \pm 0.091" in site.build().read("hose.html")
