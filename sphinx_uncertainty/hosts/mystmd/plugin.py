"""`sphinx-uncertainty-myst`, the program that mystmd runs, with JSON on its input and output.

mystmd starts it for each directive and role, and twice more for each page. So a directive only
leaves a marked node, along with all that is inside it, and the engine is seldom loaded.
"""

from __future__ import annotations

import json
import sys

from sphinx_uncertainty.hosts.mystmd.marks import Node, marked, without_warnings

_ROLES = ("result", "value", "uncertainty", "relative", "qty")
#: What a page must hold for each transform to change it.
_MARKS = {"work": b'"unc":', "tidy": b'"unc_warning":'}


def _description() -> Node:
    from sphinx_uncertainty.language.conventions import FIELDS
    from sphinx_uncertainty.language.directive_table import DIRECTIVE_KINDS

    # As text, a body keeps mystmd from starting this program for the directives inside it.
    text = {"type": "string"}
    directives = [
        {
            "name": f"unc:{name}",
            "arg": text,
            "body": text,
            "options": dict.fromkeys(("convention", *FIELDS, *kind.spec.options), text),
        }
        for name, kind in DIRECTIVE_KINDS.items()
    ]
    return {
        "name": "sphinx-uncertainty",
        "directives": directives,
        "roles": [{"name": f"unc:{name}", "body": text} for name in _ROLES],
        "transforms": [{"name": "work", "stage": "document"}, {"name": "tidy", "stage": "project"}],
    }


def _answer(request: list[str], data: Node) -> Node | list[Node]:
    if request[0] != "--transform":
        return [marked(data["node"])]
    if request[1] == "tidy":
        return without_warnings(data)
    from sphinx_uncertainty.hosts.mystmd.batching import worked_in_turn

    return worked_in_turn(data, _worked)


def _worked(tree: Node) -> Node:
    from sphinx_uncertainty.hosts.mystmd.transform import worked  # It loads the engine.

    return worked(tree)


def main() -> None:
    request = sys.argv[1:]
    if not request:
        sys.stdout.write(json.dumps(_description()))
        return
    if len(request) != 2 or request[0] not in ("--directive", "--role", "--transform"):
        sys.exit("This is a plugin for mystmd. Name it under project: plugins: in myst.yml.")
    sent = sys.stdin.buffer.read()
    if request[0] == "--transform" and _MARKS[request[1]] not in sent:
        sys.stdout.buffer.write(sent)
    else:
        sys.stdout.write(json.dumps(_answer(request, json.loads(sent))))
