"""Chooses the examples and problems that are live, and marks them for the page's script."""

from __future__ import annotations

import json
from dataclasses import asdict
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform

from sphinx_uncertainty.engine.project.scopes import Scopes
from sphinx_uncertainty.extension.base import placeholders
from sphinx_uncertainty.extension.base.config import is_key
from sphinx_uncertainty.extension.base.store import Store
from sphinx_uncertainty.extension.live import publishing
from sphinx_uncertainty.extension.working.fingerprints import digest
from sphinx_uncertainty.extension.working.work_pages import warn
from sphinx_uncertainty.faults import UncertaintyError, option_error
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.solution.base.worked_page import PlacedFault

_FACTS = "unc_live_facts"


def _kind(box: Declaration, everywhere: bool) -> str:
    """The name of the script that makes it live, if any does."""
    if box.is_problem:
        return "practice" if box.is_practice else "preview" * box.switch("preview")
    return "example" * box.switch("live", everywhere)


def choose(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """An example that is live only by `uncertainty_live`, and can't be, stays static in silence."""
    store = Store.of(env)
    store.live, scopes = {}, store.scopes or Scopes({})
    for box in scopes.of_kind(Kind.EXAMPLE):
        kind = _kind(box, bool(app.config.uncertainty_live))
        if box.is_problem and is_key(app.config):
            continue  # It has no blanks.
        if not kind or any((e.document, e.serial) in store.live for e in scopes.enclosing(box)):
            continue
        try:
            store.live[box.document, box.serial] = _needed(scopes, box, kind)
        except UncertaintyError as error:
            if option := next(filter(box.switch, ("live", "practice")), ""):
                warn(
                    PlacedFault(box.file, box.line, error.fault, f":{option}: is ignored: {error}")
                )
    return []


def _needed(scopes: Scopes, box: Declaration, kind: str) -> list[Declaration]:
    from sphinx_uncertainty.hosts.live.choosing import needed_by
    from sphinx_uncertainty.hosts.live.inputs import inputs_of

    needed = [box] if kind == "preview" else needed_by(scopes, box)
    if kind == "example" and not inputs_of(needed):
        raise option_error("no value, reading or row is typed here to change")
    return needed


def publish(app: Sphinx, doctree: nodes.document, document: str) -> None:
    """Last, so that nothing is published of a box that `only` or `ifconfig` has removed."""
    markers = doctree.findall(nodes.raw) if Store.of(app.env).live else ()
    for count, marker in enumerate([each for each in markers if _FACTS in each]):
        data, facts = marker.attributes.pop(_FACTS)
        publishing.write_box(app.builder, data["box"], facts)
        if not count:
            data["words"] = publishing.first_words(app.builder)
        attributes = " ".join(f'data-unc-{key}="{escape(text)}"' for key, text in data.items())
        marker[:] = [nodes.Text(f"<div {attributes} hidden></div>")]


class MarkLiveBoxes(SphinxPostTransform):
    # While the placeholders still say what they stand for.
    default_priority = 4

    def run(self, **kwargs: Any) -> None:
        self.store = Store.of(self.env)
        if self.store.scopes is None:
            return
        self.scopes = self.store.scopes
        on_screen = self.store.builder.name in placeholders.SCREENS
        is_needed = self.store.live or any(e.is_practice for e in self.scopes.of_kind(Kind.EXAMPLE))
        for node in list(self.document.findall(nodes.container)) if is_needed else ():
            if placeholders.UNTIL_SOLVED in node["classes"] and not on_screen:
                node.parent.remove(node)
            elif on_screen and (needed := self.store.live.get(placeholders.place_of(node))):
                self.mark(node, needed)

    def mark(self, node: nodes.Element, needed: list[Declaration]) -> None:
        box, config = needed[0], self.config
        name = placeholders.anchor(box.document, box.serial)
        publishing.remove_box(self.store.builder, name)
        kind, varied = _kind(box, True), [e for e in needed if e.option("vary") is not None]
        if config.uncertainty_student and not all(map(self.scopes.is_practice, varied)):
            return  # The page has this student's own numbers, which no browser can draw.
        inner = {
            placeholders.serial_of(each): each
            for each in node.findall(placeholders.is_placeholder, include_self=False)
            if isinstance(each, nodes.Element)
        }
        facts = self.preview(box) if kind == "preview" else self.excerpt(needed, set(inner))
        for serial, each in inner.items() if kind != "preview" else ():
            each["classes"].append(f"unc-at-{serial}")
        data = {"live": kind, "box": name, "version": digest(facts)[:8]}
        if kind == "practice":
            data |= self.tasks(needed, set(inner)) | {"varies": "yes" * bool(varied)}
        node.insert(1, marker := nodes.raw("", "", format="html"))
        marker[_FACTS] = data, facts

    def tasks(self, needed: list[Declaration], inner: set[int]) -> dict[str, str]:
        """The serials of the directives that have a solution to show, and of those to check."""
        from sphinx_uncertainty.engine.project.questions import is_students_own, withheld
        from sphinx_uncertainty.hosts.live.excerpt import ALWAYS_CHECKED

        asked, checked = list[str](), list[str]()
        for each in sorted(withheld(self.scopes) & set(needed), key=lambda each: each.serial):
            if each.document != needed[0].document or each.serial not in inner:
                continue
            is_checked = each.kind in ALWAYS_CHECKED or bool(each.option("points"))
            is_worked = each.kind is Kind.MEASURAND and not is_students_own(each)
            checked += [str(each.serial)] * is_checked
            asked += [str(each.serial)] * (is_checked or is_worked or each.kind.spec.is_answer)
        return {"asked": " ".join(asked), "checked": " ".join(checked)}

    def preview(self, box: Declaration) -> dict[str, object]:
        """Only the names of the blanks that take a quantity, which the handout has anyway."""
        from sphinx_uncertainty.engine.project.questions import is_students_own, questions_of

        scopes, names = self.scopes, list[str]()
        for each in scopes.pages[box.document]:
            if box in scopes.enclosing(each):
                names += [question.id for question in questions_of(scopes, each) if question.name]
                if is_students_own(each):
                    own = [key for (holder, _), key in scopes.ids.items() if holder is each]
                    names += [f"{key}{end}" for key in own for end in ("", ".value")]
        return {"names": names}

    def excerpt(self, needed: list[Declaration], inner: set[int]) -> dict[str, object]:
        from sphinx_uncertainty.grading.feedback.steps import phrase_html
        from sphinx_uncertainty.hosts.live.choosing import excerpt_of
        from sphinx_uncertainty.hosts.live.inputs import inputs_of, symbol_of

        box, math = needed[0], publishing.math_of(self.store.builder)
        mentions = [
            (each.serial, each.role, each.target, each.example)
            for each in self.store.pages[box.document].mentions
            if each.serial in inner
        ]
        explained = self.store.worked[box.document].explained[box.serial]
        excerpt = excerpt_of(self.scopes, needed, mentions, explained)
        inputs = [
            asdict(each) | {"symbol": phrase_html((symbol_of(each),), math)}
            for each in ([] if box.is_problem else inputs_of(excerpt.declarations))
        ]
        return {"excerpt": json.dumps(excerpt.as_json(), ensure_ascii=False), "inputs": inputs}
