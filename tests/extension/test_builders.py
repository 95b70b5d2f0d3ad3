import math
import re
import subprocess
import sys
import warnings
from collections import Counter

import pytest
from bs4 import BeautifulSoup
from sites import HOSE, Site, page, toctree
from sphinx.deprecation import RemovedInNextVersionWarning

MYST = """\
# Markdown

::::{unc:example} The same hose
:name: again

```{unc:given}
V = 1.15 ± 0.05 gal   # volume collected
```

:::{unc:measurand} t = 33.0 s
---
label: fill time
---
stopwatch: ± 0.1 s
:::

:::{unc:formula} Vdot = V / t
:unit: gal/min
:expect: 2.09 ± 0.091 gal/min
:::
::::

Roles: {unc:result}`again.Vdot`; {unc:value}`again.Vdot`; {unc:uncertainty}`again.Vdot`;
{unc:relative}`again.Vdot`; {unc:qty}`9.81 +/- 0.02 m/s^2`. See [](#hose).
"""
EARLY = """
Before :unc:result:`hose.Vdot`, in :ref:`hose` and :numref:`again`, under :ref:`heading`.

.. _heading:

Heading :unc:value:`hose.Vdot`
------------------------------

.. list-table:: Caption :unc:value:`hose.V`

   * - Cell :unc:uncertainty:`hose.Vdot`
"""
FILES = {
    "index.rst": page("Index", toctree("early", "lab/hose", "myst")),
    "early.rst": page("Early", ".. contents::", EARLY),
    "lab/hose.rst": page("Hose", HOSE),
    "myst.md": MYST,
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    conf = {"version": "1", "copyright": "nobody"}
    return Site(tmp_path_factory.mktemp("site"), FILES, **conf)


@pytest.mark.parametrize(
    ("builder", "file", "answer"),
    [
        ("html", "lab/hose.html", r"2.09 \pm 0.091"),
        ("singlehtml", "index.html", r"2.09 \pm 0.091"),
        ("dirhtml", "lab/hose/index.html", r"2.09 \pm 0.091"),
        ("latex", "site.tex", r"2.09 \pm 0.091"),
        ("epub", "lab/hose.xhtml", r"2.09 \pm 0.091"),
        ("text", "lab/hose.txt", "2.09 ± 0.091 gal/min"),
        ("uncertainty", "results.json", "2.09 ± 0.091 gal/min"),
    ],
)
def test_every_builder_prints_the_answer_without_a_warning(site, builder, file, answer):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        built = site.build(builder, strict=True)
    assert (built.warnings, built.status) == ([], 0)
    assert answer in built.read(file)
    dated = (DeprecationWarning, PendingDeprecationWarning, RemovedInNextVersionWarning)
    ours = [each for each in caught if "sphinx_uncertainty" in each.filename]
    assert [str(each) for each in ours if issubclass(each.category, dated)] == []


@pytest.mark.parametrize("name", ["hose.Vdot", "again.Vdot"])
def test_both_markups_give_the_hand_calculated_figures(site, name):
    flow = site.build("uncertainty").results["quantities"][name]
    value = 1.15 / 33.0 * 60
    assert flow["value"] == pytest.approx(value)
    assert flow["expanded"] == pytest.approx(value * math.hypot(0.05 / 1.15, 0.1 / 33.0))


def test_each_role_prints_its_part_of_the_quantity(site):
    text = " ".join(site.build("text").read("myst.txt").split())
    assert (
        "Roles: 2.09 ± 0.091 gal/min; 2.09 gal/min; 0.091 gal/min; 4.36 %; 9.81 ± 0.02 m/s" in text
    )


def test_roles_work_before_the_declaration_and_in_headings_and_tables(site):
    text = " ".join(site.build("text").read("early.txt").split())
    for printed in ("Before 2.09 ± 0.091", "Heading 2.09", "Caption 1.15 gal", "Cell 0.091"):
        assert printed in text


def test_a_role_in_a_heading_is_filled_in_wherever_the_heading_is_repeated(site):
    built = site.build("html")
    for file in ("index.html", "early.html"):
        soup = BeautifulSoup(built.read(file), "html.parser")
        assert "hose.Vdot" not in soup.get_text()
        assert soup.select("a a") == []
    assert "Heading 2.09 gal/min" in built.page("index").get_text()
    assert "under Heading 2.09 gal/min" in built.page("early").get_text()


def test_ids_are_unique_and_links_land_in_singlehtml(site):
    soup = site.build("singlehtml").page()
    ids = Counter(node["id"] for node in soup.select("[id]"))
    assert [name for name, count in ids.items() if count > 1] == []
    links = [a["href"] for a in soup.select("a[href]") if re.search("unc-|example-", a["href"])]
    assert len(links) >= 8
    assert {link.partition("#")[2] for link in links} <= set(ids)


def test_every_latex_link_has_its_label(site):
    tex = site.build("latex").tex
    links = re.findall(r"\\hyperref\[\\detokenize\{(.*?)\}\]", tex)
    labels = re.findall(r"\\label\{\\detokenize\{(.*?)\}\}", tex)
    assert {"lab/hose:example-hose", "myst:example-again"} <= set(links) <= set(labels)
    assert len(labels) == len(set(labels))


def run_python(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_a_parallel_build_writes_what_a_serial_one_does(tmp_path):
    labs = {
        f"lab{n}.rst": page(
            f"Lab {n}",
            f".. unc:example:: Part\n   :name: part{n}\n   :uses: hose\n\n"
            f"   .. unc:formula:: y = {n + 2} * V\n",
            f":unc:result:`part{(n + 1) % 6}.y` :numref:`part{(n + 2) % 6}` :unc:value:`oops{n}`",
        )
        for n in range(6)
    }
    files = {"index.rst": page("Index", toctree(*labs), HOSE), **labs}
    serial = Site(tmp_path / "serial", files).build()
    parallel = Site(tmp_path / "parallel", files).build(jobs=2)
    assert len(serial.warnings) == 6
    assert parallel.warnings == serial.warnings
    for name in files:
        assert parallel.read(name.replace("rst", "html")) == serial.read(
            name.replace("rst", "html")
        )


def test_a_project_without_the_directives_loads_no_numerical_library(tmp_path):
    site = Site(tmp_path, {"index.rst": page("Plain", ".. _here:", "Only\n----", ":ref:`here`")})
    script = (
        "import sys; from sphinx.cmd.build import main;"
        "assert main(['-qW', *sys.argv[1:]]) == 0; print(*sys.modules)"
    )
    loaded = set(run_python("-c", script, site.source, tmp_path / "out").split())
    assert "sphinx_uncertainty" in loaded
    assert loaded.isdisjoint({"sympy", "scipy", "pint", "matplotlib", "numpy"})
