import subprocess

import pytest
from click.testing import CliRunner
from graded import ANSWERS, LAB

from sphinx_uncertainty.cli import main


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("SPHINX_UNCERTAINTY_CACHE", str(folder))
    return folder


@pytest.fixture
def run():
    """Run the command; an exception that would print a traceback fails the test."""
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def write(tmp_path):
    """Write a file under tmp_path/source."""

    def write(name, content):
        path = tmp_path / "source" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def project(write):
    write("index.rst", "Manual\n======\n\nWelcome.\n")
    return write("conf.py", 'project = "Manual"\n').parent


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def pdf_pages():
    def pdf_pages(path):
        text = subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")
        return [" ".join(page.split()) for page in text.split("\f")[:-1]]

    return pdf_pages


@pytest.fixture
def grade(run, write, out):
    def grade(answers=ANSWERS, *options, lab=LAB, status=0):
        source, table = write("lab.rst", lab), write("answers.csv", answers)
        result = run("grade", source, table, "--out", out, *options)
        assert result.exit_code == status, result.output
        return result.output

    return grade
