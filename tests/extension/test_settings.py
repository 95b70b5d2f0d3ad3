import pytest
from sites import HOSE, Site, page

TEMPLATE = "_templates/uncertainty/result.jinja"


def test_a_course_defines_its_own_convention_and_units(tmp_path):
    text = ".. unc:given:: n = 20 ± 1 drop\n\n.. unc:formula:: V = 3 * n\n   :unit: mL\n"
    built = Site(
        tmp_path,
        {"index.rst": text},
        uncertainty_convention="course",
        uncertainty_conventions={"course": {"base": "physics", "rounding": 3}},
        uncertainty_units=["drop = 0.05 mL"],
    ).build("uncertainty")
    volume = built.results["quantities"]["index.V"]
    assert (built.warnings, volume["text"], volume["k"]) == ([], "3.000 ± 0.150 mL", 1)


@pytest.mark.parametrize(
    ("setting", "value", "hint"),
    [
        ("uncertainty_convention", "fysics", 'did you mean "physics"'),
        ("uncertainty_conventions", {"course": {"roundng": 1}}, 'did you mean "rounding"'),
        ("uncertainty_conventions", ["physics"], "write it like"),
        ("uncertainty_units", ["drop = 0.05 oops"], "oops"),
        ("uncertainty_units", 3, "write it like"),
    ],
)
def test_a_bad_setting_is_one_warning_at_its_line_and_no_number(tmp_path, setting, value, hint):
    site = Site(tmp_path, {"index.rst": HOSE}, **{setting: value})
    built = site.build("text")
    (warning,) = built.warnings
    assert (warning.file, warning.line) == ("conf.py", site.line_of("conf.py", setting))
    assert hint in warning.message
    assert "2.09" not in built.read("index.txt")


def with_template(folder, text, name=TEMPLATE):
    files = {"index.rst": page("Hose", HOSE), name: text}
    return Site(folder, files, templates_path=["_templates"])


def test_a_template_replaces_the_wording_and_an_edit_to_it_shows(tmp_path):
    site = with_template(tmp_path, "# Ergebnis\n\n! Also {{ answer }}\n")
    assert "Ergebnis" in site.build("text").read("index.txt")
    site.edit(TEMPLATE, "Ergebnis", "Resultat")
    built = site.build("text")
    assert built.warnings == []
    assert "Resultat" in built.read("index.txt")
    assert "2.09 ± 0.091 gal/min" in built.read("index.txt")


@pytest.mark.parametrize(
    "text",
    ["{% if %}", "{{ anser }}", "{{ answer.__class__.__mro__ }}", '{% include "../../conf.py" %}'],
)
def test_a_broken_or_prying_template_is_a_warning_that_names_it(tmp_path, text):
    built = with_template(tmp_path, text).build("text")
    (warning,) = built.warnings
    assert warning.kind == "uncertainty.template"
    assert "result.jinja" in warning.message
    assert "<class" not in built.read("index.txt")
    assert "templates_path" not in built.read("index.txt")


def test_a_broken_caption_template_is_reported_in_its_own_file(tmp_path):
    name = "_templates/uncertainty/example.jinja"
    built = with_template(tmp_path, "{{ numbr }}", name).build("text")
    assert [each.file for each in built.warnings] == [name]
    assert "Example 1" in built.read("index.txt")


def test_a_template_that_replaces_nothing_is_a_warning(tmp_path):
    name = "_templates/uncertainty/results.jinja"
    (warning,) = with_template(tmp_path, "Unused", name).build("text").warnings
    assert (warning.file, warning.kind) == (name, "uncertainty.template")
    assert 'did you mean "result.jinja"' in warning.message
