"""All HTML handouts and keys for a large class, against one cold build of the same lab."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from benchmarks.lab import write_lab, write_roster
from benchmarks.measuring import Figure

STUDENTS = 300
_COMMAND = "from sphinx_uncertainty.cli import main; main()"


def _run(cache: Path, *words: object) -> tuple[float, float]:
    """The CPU seconds of the command and all its workers, and the largest one's peak in MB."""
    command = [sys.executable, "-c", _COMMAND, *map(str, words)]
    settings = os.environ | {"SPHINX_UNCERTAINTY_CACHE": str(cache)}
    with subprocess.Popen(command, env=settings, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{words[0]} failed")
    scale = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * scale / 1e6


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        top = Path(name)
        lab, roster = write_lab(top / "lab"), write_roster(top / "roster.csv", STUDENTS)
        key = ("build", lab, "--edition", "key", "--out")
        colds = (_run(top / f"cache{n}", *key, top / f"key{n}")[0] for n in range(6))
        # Half before and half after, so that they meet the same load as the long run.
        before = list(islice(colds, 3))
        seconds, peak = _run(top / "cache", "variants", lab, roster, "--out", top / "class")
        cold = statistics.median([*before, *colds])
        yield Figure("one cold build of the key", cold, "s")
        if len(list(top.glob("class/*/*/index.html"))) != 2 * STUDENTS:
            raise RuntimeError("a handout or a key is missing")
        yield Figure(f"{STUDENTS} handouts and keys", seconds, "s")
        yield Figure("in cold builds", seconds / cold, "×", bar=30)
        yield Figure("peak memory of a process", peak, "MB", bar=500)
