"""Write a tiny Sphinx project, and build it in this process.

::

    site = Site(tmp_path, {"index.rst": HOSE}, numfig=True)
    built = site.build("html")
    assert built.warnings == []
    assert "Example 1" in built.page("index").get_text()
    assert site.build("uncertainty").results["quantities"]["hose.Vdot"]["unit"] == "gal/min"
"""

import io
import json
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

from bs4 import BeautifulSoup
from sphinx.application import Sphinx
from sphinx.util.console import strip_colors
from sphinx.util.docutils import docutils_namespace, patch_docutils

HOSE = """\
.. unc:example:: Flow through a garden hose
   :name: hose

   .. unc:given::

      V = 1.15 ± 0.05 gal   # volume collected
      t = 33.0 ± 0.1 s      # fill time

   .. unc:formula:: Vdot = V / t
      :unit: gal/min
"""

_WARNING = re.compile(
    r"(?:(?P<file>.+?):(?:(?P<line>\d+):)? )?(?:WARNING|ERROR|CRITICAL): "
    r"(?P<message>.*?)(?: \[(?P<kind>[\w.]+)\])?"
)


def page(title, *parts):
    """A page of reStructuredText. Each part is dedented, and a blank line separates them."""
    return "\n".join([f"{title}\n{'=' * len(title)}\n", *(dedent(p).strip() + "\n" for p in parts)])


def toctree(*documents, numbered=False):
    entries = "".join(f"   {document}\n" for document in documents)
    return ".. toctree::\n" + "   :numbered:\n" * numbered + "\n" + entries


@dataclass(frozen=True)
class Warned:
    """One warning. `file` is relative to the project, and `kind` is like "uncertainty.unit"."""

    file: str
    line: int | None
    kind: str
    message: str


@dataclass(frozen=True)
class Built:
    out: Path
    warnings: list[Warned]
    #: What sphinx-build would exit with.
    status: int

    def read(self, name):
        return (self.out / name).read_text(encoding="utf-8")

    def page(self, document="index"):
        """The main part of an HTML page, without its theme's navigation."""
        soup = BeautifulSoup(self.read(f"{document}.html"), "html.parser")
        return soup.find(role="main") or soup

    @property
    def results(self):
        return json.loads(self.read("results.json"))

    @property
    def tex(self):
        return self.read("site.tex")


class Site:
    """A project in `folder`. The keyword arguments are written to its conf.py, one a line."""

    def __init__(self, folder, files, **conf):
        self.folder, self.source = Path(folder), Path(folder, "source")
        myst = ["myst_parser"] if any(name.endswith(".md") for name in files) else []
        self.conf = {"project": "site", "extensions": ["sphinx_uncertainty", *myst]}
        if myst:
            self.conf["myst_enable_extensions"] = ["colon_fence"]
        self.configure(**conf)
        for name, text in files.items():
            self.write(name, text)

    def configure(self, **conf):
        self.conf.update(conf)
        self.write("conf.py", "".join(f"{key} = {value!r}\n" for key, value in self.conf.items()))

    def write(self, name, text):
        file = self.source / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(dedent(text), encoding="utf-8")
        # The file system's own clock is coarse, and could date an edit before the last build.
        os.utime(file, ns=(time.time_ns(),) * 2)

    def edit(self, name, old, new):
        text = (self.source / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def line_of(self, name, text):
        """The number of the one line of a file that holds this text."""
        lines = (self.source / name).read_text(encoding="utf-8").splitlines()
        (number,) = (n for n, line in enumerate(lines, 1) if text in line)
        return number

    def build(self, builder="html", *, strict=False, jobs=1):
        """Builders share their doctrees, as under `make`. `strict` is -W, and `jobs` is -j."""
        out, log = self.folder / builder, io.StringIO()
        with patch_docutils(self.source), docutils_namespace():
            app = Sphinx(
                self.source,
                self.source,
                out,
                self.folder / "doctrees",
                builder,
                status=None,
                warning=log,
                warningiserror=strict,
                parallel=jobs,
            )
            app.build()
        return Built(out, self._warnings(log.getvalue()), app.statuscode)

    def _warnings(self, log):
        matches = filter(None, map(_WARNING.fullmatch, strip_colors(log).splitlines()))
        return [
            Warned(
                self._relative(match["file"] or ""),
                match["line"] and int(match["line"]),
                match["kind"] or "",
                match["message"],
            )
            for match in matches
        ]

    def _relative(self, file):
        path = Path(file).resolve()
        inside = file and path.is_relative_to(self.source.resolve())
        return path.relative_to(self.source.resolve()).as_posix() if inside else file
