"""HTML builds of a generated manual, against the same pages typed out by hand."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.manual_pages import EXAMPLES_A_PAGE, page_name, write_manual, write_twin
from benchmarks.measuring import Figure
from benchmarks.models import models
from sphinx_uncertainty.disk_cache import CACHE_VARIABLE

SIZES = (100, 1000)
ROUNDS = 3
#: In a short build, the two sides differ by less than one build does from the next.
MANY_ROUNDS = 15
_HEAVY = {"sympy", "scipy", "pint", "matplotlib"}
_MATHML = ("-D", "extensions=sphinx_uncertainty.mathml")
_BOTH = ("-D", "extensions=sphinx_uncertainty,sphinx_uncertainty.mathml")
# On Linux, getrusage would count the memory that the parent held when it started the build.
_BUILD = """
import json, resource, sys
from pathlib import Path
from sphinx.cmd.build import main
if main(sys.argv[1:]):
    sys.exit(1)
if Path("/proc/self/status").exists():
    peak = 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([peak, list(sys.modules)]))
"""


@dataclass(frozen=True)
class Build:
    seconds: float
    megabytes: float
    modules: frozenset[str]


def build(source: Path, *options: str) -> Build:
    """`sphinx-build -W` in a new process. Every cache lies beside the output."""
    out = source.with_suffix(".out")
    command = [sys.executable, "-c", _BUILD, "-q", "-W", *options, str(source), str(out / "html")]
    settings = os.environ | {CACHE_VARIABLE: str(out / "cache")}
    with subprocess.Popen(command, env=settings, stdout=subprocess.PIPE) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"the build of {source.name} failed")
    peak, modules = json.loads(printed)
    return Build(usage.ru_utime + usage.ru_stime, peak / 1e6, frozenset(modules))


def cold(source: Path, *options: str) -> Build:
    shutil.rmtree(source.with_suffix(".out"), ignore_errors=True)
    return build(source, *options)


def _in_turns(
    run: Callable[[Path, int], Build], sides: tuple[Path, Path], rounds: int
) -> tuple[Build, Build]:
    """Each side's median time, with the most memory and all the modules of any round."""
    turns = [[run(side, turn) for side in sides] for turn in range(rounds)]
    ours, theirs = (
        Build(
            statistics.median(each.seconds for each in builds),
            max(each.megabytes for each in builds),
            frozenset().union(*(each.modules for each in builds)),
        )
        for builds in zip(*turns, strict=True)
    )
    return ours, theirs


def _compared(what: str, ours: Build, theirs: Build, bar: float) -> Iterator[Figure]:
    yield Figure(what, ours.seconds, "s")
    yield Figure("  typed by hand", theirs.seconds, "s")
    yield Figure("  ratio", ours.seconds / theirs.seconds, "×", bar=bar)


def _write_both(top: Path, size: int) -> tuple[Path, Path]:
    """Beside each side, a folder of pages to stand in for its first, each with one new formula."""
    chosen = models(size + ROUNDS)
    kept = chosen[: EXAMPLES_A_PAGE - 1]
    edits = write_manual(top / "manual.edits", [m for new in chosen[size:] for m in (*kept, new)])
    write_twin(top / "twin.edits", edits)
    manual = write_manual(top / "manual", chosen[:size])
    return manual, write_twin(top / "twin", manual)


def _edited(source: Path, turn: int) -> Build:
    text = (source.with_suffix(".edits") / f"{page_name(turn)}.rst").read_text(encoding="utf-8")
    page = source / f"{page_name(0)}.rst"
    page.write_text(text.replace(page_name(turn), page.stem), encoding="utf-8")
    return build(source)


def _unchanged(source: Path, turn: int) -> Build:
    done = build(source)
    if loaded := _HEAVY & done.modules:
        raise RuntimeError(f"a build with nothing to do imported {', '.join(sorted(loaded))}")
    return done


def measure() -> Iterator[Figure]:
    colds = []
    with tempfile.TemporaryDirectory() as scratch:
        for size in SIZES:
            manual, twin = sides = _write_both(Path(scratch, str(size)), size)
            small = size == SIZES[0]
            rounds = MANY_ROUNDS if small else 1
            if small:
                options = {manual: _BOTH, twin: _MATHML}
                pair = _in_turns(lambda side, _, o=options: cold(side, *o[side]), sides, rounds)
                yield from _compared(f"{size} formulas, cold, with MathML", *pair, bar=1.25)
            ours, theirs = _in_turns(lambda side, _: cold(side), sides, rounds)
            colds.append(ours)
            yield from _compared(f"{size} formulas, cold", ours, theirs, bar=1.25)
            yield Figure("  peak memory", ours.megabytes, "MB", bar=500)
            yield Figure("  peak memory, typed by hand", theirs.megabytes, "MB")
            pair = _in_turns(_edited, sides, ROUNDS)
            yield from _compared(f"{size} formulas, one page edited", *pair, bar=2)
            pair = _in_turns(_unchanged, sides, MANY_ROUNDS)
            yield from _compared(f"{size} formulas, nothing changed", *pair, bar=1.25)
    few, many = colds
    yield Figure("Ten times the examples, time", many.seconds / few.seconds, "×", bar=11)
    yield Figure("Ten times the examples, memory", many.megabytes / few.megabytes, "×")
