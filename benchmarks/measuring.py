"""CPU time and peak memory, measured so that a busy machine changes them little."""

import os
import platform
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str
    #: The most that is acceptable, if there is such a bar.
    bar: float | None = None

    @property
    def missed(self) -> bool:
        return self.bar is not None and self.value > self.bar

    def __str__(self) -> str:
        text = f"{self.what:<36}{self.value:8.2f} {self.unit:<3}"
        if self.bar is None:
            return text.rstrip()
        return f"{text} {'MISSES' if self.missed else 'meets'} the bar of {self.bar:g}"


def cpu_seconds(*jobs: Callable[[], object], rounds: int = 9) -> list[float]:
    """Each job's median, after a round to warm up. They take turns, so they meet the same load."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, taken in zip(jobs, times, strict=True):
            start = time.process_time()
            job()
            taken.append(time.process_time() - start)
    return [statistics.median(taken[1:]) for taken in times]


def peak_megabytes(job: Callable[[], object]) -> float:
    """The peak resident memory of a new interpreter that runs a module-level function once."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_peak_bytes_after, job).result() / 1e6


def _peak_bytes_after(job: Callable[[], object]) -> int:
    job()
    # On Linux, getrusage would count what the parent held when it started this process.
    if peak := _system_entry("/proc/self/status", "VmHWM"):
        return int(peak.split()[0]) * 1024
    scale = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * scale


def _system_entry(file: str, key: str) -> str | None:
    lines = Path(file).read_text(encoding="utf-8").splitlines() if Path(file).exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(key)), None)


def machine() -> str:
    processor = _system_entry("/proc/cpuinfo", "model name") or platform.machine()
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, NumPy {version('numpy')}"
    )
