"""Directives that show a snippet with what it really produces, so that none can go stale."""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path
from typing import ClassVar

from click.testing import CliRunner
from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from sphinx_uncertainty.cli import main

EXAMPLES = Path(__file__).parents[1] / "examples"
FOLDER = "manual_terminal_folder"
PROGRAMS = {
    "sphinx-build": ["-m", "sphinx"],
    "sphinx-uncertainty": ["-c", "from sphinx_uncertainty.cli import main; main()"],
}


def code(text: str, language: str) -> nodes.literal_block:
    return nodes.literal_block(text, text, language=language)


def pair(source: nodes.Node, output: list[nodes.Node]) -> list[nodes.Node]:
    left = nodes.container("", source, classes=["demo-source"])
    right = nodes.container("", *output, classes=["demo-output"])
    return [nodes.container("", left, right, classes=["demo"])]


class Demo(SphinxDirective):
    """Markup, in the body or in a file of examples/, beside its rendering."""

    has_content = True
    option_spec: ClassVar = {"file": directives.path}

    def run(self) -> list[nodes.Node]:
        language = "md" if self.env.doc2path(self.env.docname).suffix == ".md" else "rst"
        if name := self.options.get("file"):
            self.env.note_dependency(str(EXAMPLES / name))
            text = (EXAMPLES / name).read_text(encoding="utf-8")
            # A page's title can't be a section inside the box that shows it.
            body = re.sub(r"\A(.+)\n=+\n", r".. rubric:: \1\n", text)
            return pair(code(text, language), self.parse_text_to_nodes(body))
        return pair(code("\n".join(self.content), language), self.parse_content_to_nodes())


class DemoPython(SphinxDirective):
    """Python code beside what it prints."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        text = "\n".join(self.content)
        with redirect_stdout(io.StringIO()) as printed:
            exec(text, {})
        return pair(code(text, "python"), [code(printed.getvalue(), "text")])


class DemoTerminal(SphinxDirective):
    """Commands, one a line, run in the page's own copy of examples/.

    `:fails:` expects them to fail, and `:hidden:` prints nothing.
    """

    has_content = True
    option_spec: ClassVar = {"fails": directives.flag, "hidden": directives.flag}

    def run(self) -> list[nodes.Node]:
        transcript, folder = "", self.folder()
        for command in self.content:
            status, output = run_command(shlex.split(command), folder)
            if bool(status) != ("fails" in self.options):
                raise self.error(f"{command} ended with status {status}:\n{output}")
            transcript += f"$ {command}\n{output.replace(f'{folder}{os.sep}', '')}"
        return [] if "hidden" in self.options else [code(transcript, "console")]

    def folder(self) -> Path:
        page = self.env.current_document
        if FOLDER not in page:
            page[FOLDER] = tempfile.TemporaryDirectory()
            shutil.copytree(EXAMPLES, Path(page[FOLDER].name) / "examples")
        return Path(page[FOLDER].name).resolve() / "examples"


def remove_folder(app: Sphinx, doctree: nodes.document) -> None:
    if temporary := app.env.current_document.pop(FOLDER, None):
        temporary.cleanup()


def run_command(words: list[str], folder: Path) -> tuple[int, str]:
    program, *arguments = words
    if program == "cat":
        return 0, (folder / arguments[0]).read_text(encoding="utf-8")
    if arguments[0] == "calc":  # It starts no second Sphinx, so it can share this process.
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        return result.exit_code, result.output
    settings = {"SPHINX_UNCERTAINTY_CACHE": str(folder.parent), "PYTHONUTF8": "1", "NO_COLOR": "1"}
    done = subprocess.run(
        [sys.executable, *PROGRAMS[program], *arguments],
        cwd=folder,
        env=os.environ | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    return done.returncode, done.stdout


class DemoQuantities(SphinxDirective):
    """A table of typed quantities, one a line, and how each is typeset."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        rows = "".join(f"   * - ``{line}``\n     - :unc:qty:`{line}`\n" for line in self.content)
        head = ".. list-table::\n   :header-rows: 1\n\n   * - Typed\n     - Printed\n"
        return self.parse_text_to_nodes(head + rows)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("demo", Demo)
    app.add_directive("demo-python", DemoPython)
    app.add_directive("demo-terminal", DemoTerminal)
    app.add_directive("demo-quantities", DemoQuantities)
    app.connect("doctree-read", remove_folder)
    return {"parallel_read_safe": True}
