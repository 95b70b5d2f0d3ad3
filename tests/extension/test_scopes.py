import pytest
from sites import HOSE, Site, page, toctree

SCOPES = page(
    "Scopes",
    """
    .. unc:example:: Borrowing
       :name: tank
       :uses: hose

       .. unc:formula:: back = Vdot * t - V
          :unit: gal

       .. unc:formula:: twice = two * V

    .. unc:example:: Unnamed

       .. unc:given:: x = 3.0 ± 0.1 m

       Inside :unc:value:`x`.

    .. unc:example:: Unnamed too

       .. unc:given:: x = 5.0 ± 0.1 m

       Inside :unc:value:`x`.

    .. unc:given::

       two = 2
       V = 100 ± 1 gal
    """,
)


def test_a_name_resolves_in_its_example_then_its_uses_then_its_page(tmp_path):
    site = Site(tmp_path, {"index.rst": SCOPES + "\n" + toctree("z"), "z.rst": page("Z", HOSE)})
    built = site.build("uncertainty")
    quantities = built.results["quantities"]
    assert built.warnings == []
    assert quantities["tank.twice"]["value"] == pytest.approx(2.30)
    assert quantities["tank.back"]["expanded"] == pytest.approx(0, abs=1e-12)
    text = site.build("text").read("index.txt")
    assert text.index("Inside 3.0 m") < text.index("Inside 5.0 m")


DEPENDENTS = "\n.. unc:formula:: z = 2 * x\n\n:unc:result:`z` :unc:result:`x`\n"
CAUSES = {
    "bad unit": (".. unc:given:: x = 1 ± 0.1 oops\n" + DEPENDENTS, 1, "unit"),
    "twice": (".. unc:given::\n\n   x = 1 ± 0.1 m\n   x = 2 ± 0.1 m\n" + DEPENDENTS, 4, "name"),
    "cycle": (".. unc:formula:: x = y\n\n.. unc:formula:: y = x\n" + DEPENDENTS, 1, "cycle"),
    "itself": (".. unc:formula:: x = 2 * x\n" + DEPENDENTS, 1, "cycle"),
    "option": (
        ".. unc:given::\n   :rounding: 7\n\n   x = 1 m\n   y = 1 m\n" + DEPENDENTS,
        1,
        "option",
    ),
    "convention": (
        ".. unc:example::\n   :convention: fysics\n\n   .. unc:given:: x = 1 m\n"
        + "\n:unc:value:`x`",
        1,
        "option",
    ),
    "uses": (
        ".. unc:example::\n   :uses: oops\n\n   .. unc:formula:: y = x\n\n   :unc:value:`x`\n",
        1,
        "name",
    ),
    "uses, nested": (
        ".. unc:example::\n   :uses: oops\n\n   .. unc:example::\n\n      .. unc:formula:: y = x\n",
        1,
        "name",
    ),
    "misspelt name option": (
        ".. unc:example::\n   :nmae: rod\n\n   .. unc:given:: x = 1 m\n",
        1,
        "option",
    ),
    "uses, with the name on the page": (
        ".. unc:example::\n   :uses: oops\n\n   .. unc:formula:: y = x\n\n.. unc:given:: x = 1 m\n",
        1,
        "name",
    ),
    "twice, by id": (".. unc:given:: x = 1 m\n   x = 2 m\n\n:unc:value:`index.x`\n", 2, "name"),
    "no blank line": (".. unc:example:: Rod\n   .. unc:given:: x = 1 m\n", 1, "syntax"),
    "ambiguous role": (
        ".. unc:example::\n\n   .. unc:given:: x = 1 m\n\n" * 2 + ":unc:value:`x`\n",
        9,
        "name",
    ),
}


@pytest.mark.parametrize(("text", "line", "subtype"), CAUSES.values(), ids=CAUSES)
def test_one_cause_gives_one_warning_and_a_marker_and_the_rest_builds(
    tmp_path, text, line, subtype
):
    built = Site(tmp_path, {"index.rst": f"{text}\n\n{HOSE}"}).build("text")
    assert [(each.line, each.kind) for each in built.warnings] == [(line, f"uncertainty.{subtype}")]
    printed = built.read("index.txt")
    assert any(marker in printed for marker in ("Not worked out", "Check this", "[? x]"))
    assert "2.09 ± 0.091 gal/min" in printed


def test_an_example_name_used_twice_is_reported_at_the_second(tmp_path):
    files = {"index.rst": page("A", toctree("other"), HOSE), "other.rst": page("B", HOSE)}
    (warning,) = Site(tmp_path, files).build().warnings
    assert (warning.file, warning.line, warning.kind) == ("other.rst", 4, "uncertainty.name")
    assert "of index" in warning.message


def test_suppress_warnings_silences_only_the_subtypes_it_names(tmp_path):
    text = ".. unc:given:: x = 1 ± 0.1 oops\n\n:unc:result:`nothing`\n"
    built = Site(tmp_path, {"index.rst": text}, suppress_warnings=["uncertainty.unit"]).build()
    assert [each.kind for each in built.warnings] == ["uncertainty.name"]
    assert len(built.page().select(".unc-fault")) == 2
