"""Works the pages on standard input under caps on memory and CPU time. Prints a line for each."""

import json
import resource
import sys

from pages import work

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (1500 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    for name, source in json.load(sys.stdin).items():
        page = work(source)
        y = page.records.get("quantities", {}).get("index.y", {})
        steps = sorted({step.name for step in page.steps})
        print(json.dumps([name, page.warnings, y.get("value"), steps]), flush=True)
