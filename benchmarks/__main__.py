"""Run the named benchmarks, or all. The exit status is 1 if a figure is past its bar."""

import compileall
import sys

import sphinx_uncertainty
from benchmarks import data, manual, marking, monte_carlo, peer, variants
from benchmarks.measuring import machine

BENCHMARKS = {
    "manual": manual.measure,
    "peer": peer.measure,
    "monte_carlo": monte_carlo.measure,
    "data": data.measure,
    "variants": variants.measure,
    "marking": marking.measure,
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"no benchmark is called {min(unknown)}; use {', '.join(BENCHMARKS)}")
    # As pip does when it installs, or this package alone might be compiled in every process.
    compileall.compile_dir(sphinx_uncertainty.__path__[0], quiet=2)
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
