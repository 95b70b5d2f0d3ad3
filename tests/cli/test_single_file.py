import pytest
from bs4 import BeautifulSoup

PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
HOSE = """\
```{unc:given}
V = 1.15 ± 0.05 gal
t = 33.0 ± 0.1 s
```

```{unc:formula} Vdot = V / t
:unit: gal/min
```
"""


@pytest.fixture
def page(run, out):
    """Build a file, which must give no warning, and return its page."""

    def page(file):
        result = run("build", file, "--out", out, "--strict")
        assert result.exit_code == 0, result.output
        assert f"Open {out / file.stem}.html" in result.output
        return BeautifulSoup((out / f"{file.stem}.html").read_bytes(), "html.parser")

    return page


def test_a_file_alone_gives_a_worked_solution(page, write):
    assert "2.09±0.091" in "".join(page(write("hose.md", HOSE)).article.text.split())


def test_only_the_named_file_is_built_and_nothing_is_left_beside_it(page, write, out):
    write("index.rst", ".. broken::\n")
    write("lab.md", "# A namesake\n")
    write("parts/safety.rst", "Wear goggles.\n")
    write("parts/rig.svg", PICTURE)
    file = write("lab.rst", "Lab\n===\n\n.. include:: parts/safety.rst\n.. image:: parts/rig.svg\n")
    before = set(file.parent.rglob("*"))
    html = page(file)
    assert "Wear goggles." in html.text
    assert (out / html.img["src"]).read_text() == PICTURE
    assert [path.name for path in out.rglob("*.html")] == ["lab.html"]
    assert set(file.parent.rglob("*")) == before


def test_the_page_has_no_navigation_and_no_dead_link(page, write, out):
    html = page(write("lab.rst", "Lab\n===\n\nAim\n---\n\n:math:`a^2`\n"))
    assert html.title.text == "Lab"
    assert not html.select("aside, nav, form, footer")
    links = [tag.get("href") or tag["src"] for tag in html.select("link[href], script[src]")]
    assert links
    assert [link for link in links if not (out / link.partition("?")[0]).is_file()] == []


@pytest.mark.parametrize(
    ("name", "text", "title"),
    [
        ("garden_hose.rst", "Just text.\n", "Garden hose"),
        ("empty.rst", "", "Empty"),
        ("Lab 1 [ä] v1.2.MD", "## Aim\n\n## Method\n", "Lab 1 [ä] v1.2"),
        ("a.rst", ".. A comment\n\n.. _top:\n\nOwn title\n=========\n", "Own title"),
        ("a.md", "---\ntitle: Own title\n---\n\nText.\n", "Own title"),
        ("search.md", "# Own title\n", "Own title"),
    ],
)
def test_a_page_has_its_own_title_or_its_files_name(page, write, name, text, title):
    html = page(write(name, text))
    assert [heading.text for heading in html.select("h1")] == [title]
    assert html.title.text == title


def test_a_warning_names_the_real_file_and_line(run, write, out):
    file = write("my lab.rst", "No title.\r\n\r\n.. nope::\r\n".encode("utf-16"))
    assert f"{file}:3: " in run("build", file, "--out", out).output


def test_a_page_taken_from_a_project_says_that_its_settings_are_not_used(run, project, out):
    result = run("build", project / "index.rst", "--out", out)
    assert f"without the settings in {project / 'conf.py'}" in result.output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("lab.rst", "Größe\n=====\n\n5 ± 1 µm at 20 °C\n\n.. include:: part.txt\n"),
        ("lab.md", "# Größe\n\n5 ± 1 µm at 20 °C\n\n```{include} part.txt\n```\n"),
    ],
)
def test_any_saved_form_reads_like_utf8(page, write, encoding, name, text):
    write("part.txt", "2 m² for 3 €\r\n".encode(encoding))
    html = page(write(name, text.replace("\n", "\r\n").encode(encoding)))
    assert " ".join(html.article.text.split()) == "Größe 5 ± 1 µm at 20 °C 2 m² for 3 €"


def test_a_guessed_code_page_is_named(run, write, out):
    text = "Измерьте длину маятника и время двадцати полных колебаний."
    result = run("build", write("lab.rst", text.encode("cp1251")), "--out", out)
    assert "was read as cp1251" in result.output
    assert text in (out / "lab.html").read_text(encoding="utf-8")
