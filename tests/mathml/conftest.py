import io
from dataclasses import dataclass
from pathlib import Path

import pytest
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils


@dataclass(frozen=True)
class Site:
    out: Path
    log: str
    warnings: str

    def read(self, name="index.html"):
        return (self.out / name).read_text(encoding="utf-8")


@pytest.fixture
def build_math(tmp_path_factory):
    def build(files, builder="html", conf="", parallel=0):
        root = tmp_path_factory.mktemp("math")
        source, out = root / "source", root / "out"
        source.mkdir()
        head = "extensions = ['sphinx_uncertainty.mathml']\nversion = copyright = '1'\n"
        for name, text in {"conf.py": head + conf, **files}.items():
            (source / name).write_text(text, encoding="utf-8")
        log, warnings = io.StringIO(), io.StringIO()
        with patch_docutils(source), docutils_namespace():
            Sphinx(
                source, source, out, root / "doctrees", builder,
                status=log, warning=warnings, parallel=parallel,
            ).build()  # fmt: skip
        return Site(out, log.getvalue(), warnings.getvalue())

    return build
