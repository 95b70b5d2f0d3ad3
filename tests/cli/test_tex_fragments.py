import subprocess

import pytest
from hosts.shared_pages import HIDDEN, as_sphinx_project
from sites import HOSE

DOCUMENT = r"""
\input{out/uncertainty}
\begin{document}
\section{About \uncvalue{hose.Vdot}}
It is \uncresult{%s}, to \uncrelative{hose.Vdot}; and $F_0 = \uncresult{spring.F_0}$.
\input{out/hose}\input{out/spring}\input{out/block}\input{out/a-b}
\end{document}
"""
ODD = """
::::{unc:example} Odd
:name: a/b

```{unc:measurand} θ = 1.0 ± 0.1 rad
:label: Δθ ≤ 5 % & {x} $y_1$ \\input{z}
```
::::
"""


def typeset(folder, name, preamble=r"\documentclass{article}", program="pdflatex"):
    (folder / "main.tex").write_text(preamble + DOCUMENT % name, encoding="utf-8")
    words = [program, "-interaction=nonstopmode", "-halt-on-error", "main"]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, errors="replace")


@pytest.mark.needs_tex
def test_fragments_and_macros_typeset_in_a_plain_article(run, tmp_path, out, pdf_pages):
    source = as_sphinx_project(tmp_path / "source")
    with (source / "flow.md").open("a", encoding="utf-8") as page:
        page.write(ODD)
    assert run("build", source, "--out", out, "--format", "tex", "-W").exit_code == 0
    done = typeset(tmp_path, "hose.Vdot")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    text = " ".join(pdf_pages(tmp_path / "main.pdf"))
    assert "It is 2.09 ± 0.091 gal/min" in text
    assert r"& {x} $y" in text
    assert len(list(out.glob("unc-figure-*.pdf"))) == 1
    assert "hose.Q has no result" in typeset(tmp_path, "hose.Q").stdout


@pytest.mark.needs_tex
def test_fragments_typeset_in_two_columns_in_spanish_and_with_unicode_math(run, tmp_path, out):
    run("build", as_sphinx_project(tmp_path / "source"), "--out", out, "--format", "tex")
    (out / "a-b.tex").touch()
    for preamble, program in [
        (r"\documentclass[twocolumn]{article}", "pdflatex"),
        (r"\documentclass{article}\usepackage[spanish]{babel}", "pdflatex"),
        (r"\documentclass{article}\usepackage{unicode-math}", "xelatex"),
    ]:
        done = typeset(tmp_path, "hose.Vdot", preamble, program)
        assert (done.returncode, "Overfull" in done.stdout) == (0, False), done.stdout


def test_a_handout_replaces_a_key_in_the_same_folder(run, tmp_path, out):
    source = as_sphinx_project(tmp_path / "source")

    def written(edition):
        run("build", source, "--out", out, "--format", "tex", "--edition", edition)
        return "".join(file.read_text(encoding="utf-8") for file in out.glob("*.tex"))

    assert "2713" in written("key")
    handout = written("student")
    assert ("271.3" in handout, [word for word in HIDDEN if word in handout]) == (True, [])


@pytest.mark.parametrize(
    ("name", "words"), [("", "no example has a :name:"), (":name: uncertainty", "another :name:")]
)
def test_an_example_that_can_have_no_file_is_warned_of(run, write, out, name, words):
    source = write("lab.rst", HOSE.replace(":name: hose", name))
    result = run("build", source, "--out", out, "--format", "tex", "-W")
    assert (result.exit_code, words in result.output) == (1, True)
