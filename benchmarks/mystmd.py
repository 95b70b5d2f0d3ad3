"""A book of 20 pages in mystmd, against the same book with its solutions typed.

It needs mystmd from `make hosts`. The plugin works in processes beside mystmd's own, so this is
timed on the clock.
"""

import shutil
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Figure
from sphinx_uncertainty import solve
from sphinx_uncertainty.cli.classwork.own_wheel import own_wheel

_MYST = Path(__file__).parent.parent / "node_modules" / ".bin" / "myst"
_FORMULAS = ("y = a*b/c", "y = sqrt(a^2 + b^2)*c", "y = a*sin(b/c)")
_PAGES, _ROUNDS = 20, 5


def _page(number: int, typed: bool) -> str:
    parts = [f"# Lab {number}"]
    for place, formula in enumerate(_FORMULAS):
        given = f"a = {number}.{place}5 ± 0.05 m\nb = 2.{number} ± 0.1 m\nc = 3.1 ± 0.2 m"
        if typed:
            parts.append(f"::::{{note}} Example\n{solve(formula, given).to_markdown()}\n::::")
        else:
            inside = f"```{{unc:given}}\n{given}\n```\n\n```{{unc:formula}} {formula}\n```"
            parts.append(f"::::{{unc:example}} Example\n{inside}\n::::")
    return "\n\n".join(parts) + "\n"


def _installed(folder: Path) -> Path:
    """The plugin as pip installs it for a user. An editable install slows each start of Python."""
    venv.create(folder, symlinks=True)
    name, content = own_wheel()
    (folder / name).write_bytes(content)
    pip = [sys.executable, "-m", "pip", "--python", folder, "install", "--no-deps", "--no-index"]
    subprocess.run([*pip, folder / name], check=True, capture_output=True)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin" / "sphinx-uncertainty-myst"


def _book(folder: Path, plugin: Path | None) -> Path:
    (folder / "theme" / "node_modules").mkdir(parents=True)
    (folder / "theme" / "template.yml").write_text("jtex: v1\n")
    plugins = f"  plugins:\n    - type: executable\n      path: {plugin}\n" if plugin else ""
    config = f"version: 1\nproject:\n  title: Labs\n{plugins}site:\n  template: ./theme\n"
    (folder / "myst.yml").write_text(config)
    for number in range(1, _PAGES + 1):
        (folder / f"lab{number}.md").write_text(_page(number, not plugin), encoding="utf-8")
    return folder


def _seconds(book: Path) -> float:
    shutil.rmtree(book / "_build", ignore_errors=True)
    start = time.perf_counter()
    subprocess.run([_MYST, "build", "--site"], cwd=book, check=True, capture_output=True)
    taken = time.perf_counter() - start
    assert "Partial derivatives" in (book / "_build/site/content/lab7.json").read_text("utf-8")
    return taken


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as temporary:
        top = Path(temporary)
        books = [_book(top / "ours", _installed(top / "venv")), _book(top / "typed", None)]
        rounds = [[*map(_seconds, books)] for _ in range(_ROUNDS)]
    ours, typed = map(statistics.median, zip(*rounds, strict=True))
    yield Figure("with the plugin", ours, "s")
    yield Figure("typed", typed, "s")
    yield Figure("ratio", ours / typed, "", bar=2)
