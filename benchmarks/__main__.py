"""Run the named benchmarks, or all. The exit status is 1 if a figure is past its bar."""

import sys

from benchmarks import data, marking, monte_carlo, variants
from benchmarks.measuring import machine

BENCHMARKS = {
    "monte_carlo": monte_carlo.measure,
    "data": data.measure,
    "variants": variants.measure,
    "marking": marking.measure,
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"no benchmark is called {min(unknown)}; use {', '.join(BENCHMARKS)}")
    print(machine())
    missed = False
    for name in names or BENCHMARKS:
        print(f"\n{name}")
        for figure in BENCHMARKS[name]():
            print(f"  {figure}", flush=True)
            missed |= figure.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
