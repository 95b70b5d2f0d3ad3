"""mystmd starts a process for each page at once. The first loads the engine, and works them all."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable
from pathlib import Path

from sphinx_uncertainty.files import write_atomically
from sphinx_uncertainty.hosts.mystmd.marks import SCRATCH, Node

_QUEUE = Path(SCRATCH, "queue")


def worked_in_turn(tree: Node, work: Callable[[Node], Node]) -> Node:
    """A page that no earlier process has worked, for whatever reason, is worked by its own."""
    if sys.platform == "win32":  # It has no flock.
        return work(tree)
    import fcntl

    request = _QUEUE / f"{os.urandom(8).hex()}.asked"
    answer = request.with_suffix(".worked")
    try:
        _QUEUE.mkdir(mode=0o700, parents=True, exist_ok=True)  # A page holds its answers.
        write_atomically(request, json.dumps(tree))
    except OSError:
        return work(tree)
    try:
        with (_QUEUE / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if answer.exists():
                found: Node = json.loads(answer.read_bytes())
                return found
            request.unlink(missing_ok=True)
            own = work(tree)
            while waiting := list(_QUEUE.glob("*.asked")):
                for each in waiting:
                    other = json.loads(each.read_bytes())
                    each.unlink()
                    write_atomically(each.with_suffix(".worked"), json.dumps(work(other)))
            return own
    finally:
        request.unlink(missing_ok=True)
        answer.unlink(missing_ok=True)
