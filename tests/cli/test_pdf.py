import unicodedata

import pytest

SYMBOLS = "Ω \N{OHM SIGN} µ μ ± ° Δ ² − × ≤ ≈ √ ρ ½ ‰ ℃ 10⁻³ x̄ V̇ ṁ e\N{COMBINING ACUTE ACCENT}"


def folded(text):
    """PDF fonts name some glyphs after their look-alikes."""
    return unicodedata.normalize("NFKC", text).replace("∆", "Δ")


@pytest.mark.needs_tex
def test_a_single_file_is_one_page_with_no_front_matter(run, write, out, pdf_pages):
    file = write("lab #1 & 50%.md", "## Aim\n\nFind $g$.\n\n## Method\n\nSwing it.\n")
    result = run("build", file, "--out", out, "--format", "pdf", "--strict")
    assert result.exit_code == 0, result.output
    (pdf,) = out.iterdir()
    assert f"Open {out / 'lab #1 & 50%.pdf'}" in result.output
    assert list(map(folded, pdf_pages(pdf))) == ["Lab #1 & 50% Aim Find g. Method Swing it. 1"]
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize(
    "engine",
    [
        pytest.param("pdflatex", marks=pytest.mark.needs_tex),
        pytest.param("xelatex", marks=pytest.mark.needs_xelatex),
    ],
)
def test_typed_symbols_print_in_headings_prose_and_math(
    run, project, write, out, pdf_pages, engine
):
    write("conf.py", f'project = "Manual"\nlatex_engine = "{engine}"\n')
    write(
        "index.rst",
        f"Manual\n======\n\nΔT in Ω\n-------\n\nProse {SYMBOLS}\n\nMath :math:`θ ≥ 5 µ − 2°`\n",
    )
    result = run("build", project, "--out", out, "--format", "pdf", "--strict")
    assert result.exit_code == 0, result.output
    prose, math = folded(" ".join(pdf_pages(out / "manual.pdf"))).split("Prose")[1].split("Math")
    assert [symbol for symbol in folded("Ωµ±°Δ−×≤≈ρé") if symbol not in prose] == []
    assert [symbol for symbol in folded("θ≥µ−") if symbol not in math] == []


@pytest.mark.needs_tex
def test_a_mixed_number_does_not_become_an_improper_fraction(run, write, out, pdf_pages):
    file = write("lab.rst", "Take 1⅓ turns.\n")
    assert run("build", file, "--out", out, "--format", "pdf", "--strict").exit_code == 0
    assert "11/3" not in pdf_pages(out / "lab.pdf")[0].replace(" ", "")


@pytest.mark.needs_tex
def test_a_character_with_no_glyph_is_a_warning_at_every_build(run, write, out):
    file = write("lab.rst", "Well done 😀\n")
    for _ in range(2):
        result = run("build", file, "--out", out, "--format", "pdf")
        assert "lack these characters: 😀" in result.output
        assert "Built with 1 warning." in result.output


@pytest.mark.needs_tex
def test_a_tex_error_shows_its_lines_and_the_mended_file_builds(run, write, out):
    file = write("lab.md", r"Take $\frak{a} + \nosuchcommand{b}$.")
    result = run("build", file, "--out", out, "--format", "pdf")
    assert result.exit_code == 1
    assert "Undefined control sequence" in result.output
    assert r"\nosuchcommand" in result.output
    assert len(result.output.splitlines()) < 10
    assert not list(out.iterdir())
    write("lab.md", "Take $a + b$.")
    assert run("build", file, "--out", out, "--format", "pdf").exit_code == 0


def test_without_latexmk_the_error_says_what_to_install(run, project, out, monkeypatch):
    monkeypatch.setenv("PATH", str(project))
    result = run("build", project, "--out", out, "--format", "pdf", "--engine", "latex")
    assert result.exit_code == 1
    (line,) = result.output.splitlines()
    assert "needs latexmk" in line
    assert "--engine typst" in line


@pytest.mark.needs_tex
@pytest.mark.parametrize(
    ("author", "printed"), [("R&D #1", "R&D #1"), (r"R\&D \and Lee", "R&D Lee")]
)
def test_a_title_and_an_author_may_hold_tex_specials(
    run, project, write, out, pdf_pages, author, printed
):
    write(
        "conf.py",
        f'project = "Heat & work: 5% of $2"\nauthor = r"{author}"\n'
        'latex_documents = [("index", "lab.tex", project, author, "howto")]\n',
    )
    result = run("build", project, "--out", out, "--format", "pdf", "--strict")
    assert result.exit_code == 0, result.output
    page = pdf_pages(out / "lab.pdf")[0]
    assert "Heat & work: 5% of $2" in page and printed in page
