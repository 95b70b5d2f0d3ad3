"""The nodes that stand for our directives, roles and warnings in mystmd's tree."""

from __future__ import annotations

TYPE_CHECKING = False  # Importing `typing` would take a tenth of each of the plugin's starts.
if TYPE_CHECKING:
    from typing import Any

Node = dict[str, "Any"]
#: For the plugin's own files. `myst clean` removes it, and no site holds it.
SCRATCH = "_build/temp/uncertainty"


def marked(node: Node) -> Node:
    """Our directives and roles, at any depth, as plain nodes that hold what was typed."""
    kind, name = node["type"], node.get("name", "")
    if kind == "comment":  # A site would hold its text, which may be an answer.
        return node | {"value": ""}
    if kind not in ("mystDirective", "mystRole"):
        return node | ({"children": [*map(marked, node["children"])]} if "children" in node else {})
    if kind == "mystRole" and not name.startswith("unc:"):
        return node | {"processed": False}  # mystmd turns to the roles after the directives.
    parts = {child["type"]: child for child in node.get("children", ())}
    body = parts.get("mystDirectiveBody", {})
    typed = {
        "name": name,
        "argument": node.get("value" if kind == "mystRole" else "args", ""),
        "options": node.get("options") or {},
        "body": body.get("value", ""),
        "body_line": line_of(body),
        "line": line_of(node),
    }
    place = {"position": node["position"]} if "position" in node else {}
    if kind == "mystRole":
        return {"type": "span", "data": {"unc": typed}, "children": [], **place}
    title = [*map(marked, parts.get("mystDirectiveArg", {}).get("children", ()))]
    children = [{"type": "div", "children": title}, *map(marked, body.get("children", ()))]
    holds_prose = name in ("unc:example", "unc:problem", "unc:solution")
    return {"type": "div", "data": {"unc": typed}, "children": children * holds_prose, **place}


def line_of(node: Node) -> int:
    return int(node.get("position", {}).get("start", {}).get("line", 0))


def warning(line: int, message: str) -> Node:
    """A plugin can't warn, but mystmd reports a reference that it can't find, with its place."""
    label, place = f"[sphinx-uncertainty] {message}", {"line": line, "column": 1}
    return {
        "type": "crossReference",
        "identifier": label,
        "label": label,
        "position": {"start": place, "end": place},
        "data": {"unc_warning": True},
    }


def without_warnings(node: Node) -> Node:
    """Once they are reported. A message may quote an answer, and so must not stay in the page."""
    if "children" not in node:
        return node
    kept = (child for child in node["children"] if "unc_warning" not in (child.get("data") or {}))
    return node | {"children": [*map(without_warnings, kept)]}
