import pytest
from sites import HOSE, page


@pytest.mark.needs_tex
@pytest.mark.parametrize(
    ("language", "heading", "value"),
    [
        ("de", "Ergebnis", "2,09"),
        ("fr", "Résultat", "2,09"),
        ("es", "Resultado", "2,09"),
        ("es_MX", "Resultado", "2.09"),
    ],
)
def test_latex_prints_a_lone_file_in_each_language(
    run, write, out, pdf_pages, language, heading, value
):
    file = write("lab.rst", page("Lab", HOSE))
    result = run("build", file, "--out", out, "--format", "pdf", "--language", language, "--strict")
    assert result.exit_code == 0, result.output
    text = " ".join(pdf_pages(out / "lab.pdf"))
    assert heading in text and value in text
