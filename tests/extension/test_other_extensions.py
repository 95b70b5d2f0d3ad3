"""Our directives inside those of sphinx-design and sphinx-exercise, in both markups."""

import subprocess
from textwrap import indent

import pytest
from sites import Site, page, toctree

#: Each nest of directives, outermost first, as a name, an argument and a label.
NESTS = [
    [("card", "A card", "")],
    [("dropdown", "A dropdown", "")],
    [("tab-set", "", ""), ("tab-item", "A tab", "")],
    [("grid", "1", ""), ("grid-item-card", "", "")],
    [("exercise", "An exercise", "{markup}-exercise")],
    [("solution", "{markup}-exercise", "{markup}-solution")],
]
LENGTHS = {"rst": range(11, 17), "md": range(21, 27)}
RST = """\
.. unc:example:: Perimeter
   :name: rst{n}

   .. unc:given:: a = {n}.0 ± 0.1 cm

   .. unc:formula:: P = 4 * a

So :unc:result:`rst{n}.P`, by :numref:`rst{n}`.
"""
MD = """\
::::{{unc:example}} Perimeter
:name: md{n}

:::{{unc:given}}
a = {n}.0 ± 0.1 cm
:::

:::{{unc:formula}} P = 4 * a
:::
::::

So {{unc:result}}`md{n}.P`, by {{numref}}`md{n}`.
"""


def nested(markup):
    for nest, n in zip(NESTS, LENGTHS[markup], strict=True):
        text = {"rst": RST, "md": MD}[markup].format(n=n)
        for depth, (name, argument, label) in enumerate(reversed(nest), 5):
            head = (argument + f"\n:label: {label}" * bool(label)).format(markup=markup)
            if markup == "rst":
                text = f".. {name}:: " + indent(f"{head}\n\n{text}", "   ").lstrip(" ")
            else:
                text = f"{':' * depth}{{{name}}} {head}\n\n{text}{':' * depth}\n"
        yield text


@pytest.fixture
def site(tmp_path):
    files = {
        "index.rst": page("Index", toctree("rst", "md")),
        "rst.rst": page("In reStructuredText", *nested("rst")),
        "md.md": "\n".join(["# In Markdown\n", *nested("md")]),
    }
    others = ["myst_parser", "sphinx_design", "sphinx_exercise"]
    return Site(tmp_path, files, extensions=["sphinx_uncertainty", *others])


def test_each_nested_example_is_worked_and_linked_on_the_web(site):
    built = site.build()
    assert built.warnings == []
    for markup, lengths in LENGTHS.items():
        body = built.page(markup)
        for n, box in zip(lengths, body.select(".unc-example"), strict=True):
            assert rf"{4 * n}.0 \pm 0.40" in box.text
            after = box.find_next_sibling("p")
            assert rf"{4 * n}.0 \pm 0.40" in after.text
            targets = [body.find(id=link["href"].partition("#")[2]) for link in after("a")]
            assert len(targets) == 2
            assert all(targets)


@pytest.mark.needs_tex
def test_each_nested_example_is_worked_in_print(site):
    built = site.build("latex")
    assert built.warnings == []
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "site.tex"]
    done = subprocess.run(command, cwd=built.out, capture_output=True)
    assert done.returncode == 0, done.stdout[-1500:]
    text = subprocess.check_output(["pdftotext", built.out / "site.pdf", "-"], encoding="utf-8")
    for n in (*LENGTHS["rst"], *LENGTHS["md"]):
        assert "".join(text.split()).count(f"{4 * n}.0±0.40") == 2
