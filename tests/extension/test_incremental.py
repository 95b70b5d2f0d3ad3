"""An incremental build equals a clean one. For a longer run, set EDIT_SEEDS to a number."""

import os
import subprocess
import sys
from random import Random

import pytest
from edits import EDITS, LAYOUT, Manual, contents, differences
from sites import Site, page, toctree

BUILDERS = ["html", "html", "html", "latex", "text", "singlehtml", "uncertainty"]


@pytest.mark.parametrize("seed", range(int(os.environ.get("EDIT_SEEDS", 1))))
def test_after_each_random_edit_the_output_equals_a_clean_build(tmp_path, seed):
    manual, random = Manual(tmp_path), Random(seed)
    assert manual.site.build().warnings == []
    for kind in random.sample(EDITS, len(EDITS)):
        manual.edit(kind, random)
        print(kind, builder := random.choice(BUILDERS))
        manual.assert_fresh(builder)
    manual.assert_fresh()


@pytest.mark.parametrize("edit", [{"edition": "key"}, {"numbered": True}])
def test_an_edit_that_another_builder_met_first_still_reaches_every_page(tmp_path, edit):
    manual = Manual(tmp_path)
    manual.site.build("text")
    manual.set(**edit)
    manual.site.build("uncertainty")
    manual.assert_fresh("text")


def test_what_the_comparison_excuses_is_left_by_sphinx_without_the_extension(tmp_path):
    files = {
        "index.rst": page("Index", toctree("a", "b")),
        "a.rst": page("A", "Aardvark."),
        "b.rst": page("B", "Bison."),
        "c.rst": ":orphan:\n\n" + page("C", "Camel."),
    }
    plain = {"extensions": [], "html_theme": "basic", "templates_path": ["_templates"]}
    site = Site(tmp_path / "edited", files | {"_templates/layout.html": LAYOUT}, **plain)
    site.build()
    site.configure(html_title="Another")
    site.edit("a.rst", "Aardvark", "Antelope")
    (site.source / "c.rst").unlink()
    twin = Site(tmp_path / "clean", {})
    twin.source = site.source
    edited, clean = site.build().out, twin.build().out
    assert {name for name, _ in contents(edited).items() - contents(clean).items()} == {
        ".buildinfo.bak",
        "c.html",
        "_sources/c.rst.txt",
        "searchindex.js",
    }
    assert differences(edited, clean, gone=["c"]) == []

    site = Site(tmp_path / "navigation", files, extensions=[])
    site.build()
    site.write("b.rst", page("Buffalo"))
    assert "Buffalo" not in site.build().read("a.html")


def sphinx_build(manual, name, builder, *options, hash_seed):
    out = manual.site.folder / name
    command = [sys.executable, "-m", "sphinx", "-W", "-b", builder, "-d", f"{out}-doctrees"]
    done = subprocess.run(
        [*command, *options, manual.site.source, out],
        env=os.environ | {"PYTHONHASHSEED": hash_seed},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return contents(out), done.stdout


@pytest.mark.parametrize(("builder", "figure"), [("html", ".svg"), ("latex", ".pdf")])
def test_neither_workers_nor_the_hash_seed_change_a_byte(tmp_path, builder, figure):
    manual = Manual(tmp_path)
    manual.site.conf["extensions"].append("sphinx_uncertainty.mathml")
    manual.set(edition="key", student="s1", numbered=True)
    serial, _ = sphinx_build(manual, "serial", builder, hash_seed="1")
    parallel, log = sphinx_build(manual, "parallel", builder, "-j", "2", hash_seed="2")
    assert "area .. " in log  # Sphinx names a range of pages only when it hands them to a worker.
    assert any(name.endswith(figure) for name in serial)
    assert [name for name in serial | parallel if serial.get(name) != parallel.get(name)] == []
