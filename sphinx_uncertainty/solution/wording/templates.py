"""Puts a step's facts into the sentences of its Jinja template."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader, StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.solution.base.blocks import Block, Phrase, Step
from sphinx_uncertainty.solution.equations.amounts import Amount
from sphinx_uncertainty.solution.equations.typesetting import remembering
from sphinx_uncertainty.solution.wording.explanations import Explanations
from sphinx_uncertainty.solution.wording.figures import Figures
from sphinx_uncertainty.solution.wording.locales import ENGLISH, Locale, translations
from sphinx_uncertainty.solution.wording.localising import local_fact, local_step
from sphinx_uncertainty.solution.wording.template_output import Slots

_HELPERS = ("table", "by_columns", "grid", "picture", "button", "question", "choose")
_Call = tuple[str, tuple[Any, ...], dict[str, Any]]
_REMEMBERED = 2000
Facts = dict[str, object]


@dataclass(frozen=True)
class Draft:
    """A step before its digits are settled: the name of its template, and what that may use."""

    name: str
    facts: Mapping[str, object] = field(default_factory=dict)


class Wording:
    def __init__(self, folders: Sequence[str | Path] = (), locale: Locale = ENGLISH) -> None:
        """`folders` hold an author's own templates, which win over the built-in ones."""
        self.locale = locale
        self.explanations = Explanations()
        #: Kept only while a page is worked.
        self.figures: Figures | None = None
        built_in = str(files("sphinx_uncertainty.templates") / "steps")
        self.environment = ImmutableSandboxedEnvironment(
            loader=FileSystemLoader([*folders, built_in], encoding="utf-8-sig"),
            extensions=["jinja2.ext.i18n"],
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._rendered: dict[tuple[str, str], tuple[list[str], list[_Call]]] = {}
        self.environment.policies["ext.i18n.trimmed"] = True
        self.environment.install_gettext_translations(translations(locale), newstyle=True)  # type: ignore[attr-defined]

    def for_new_page(self) -> Wording:
        """The same templates, with nothing explained or printed yet."""
        fresh = copy.copy(self)
        fresh.explanations, fresh.figures = Explanations(), Figures()
        return fresh

    def steps(self, *drafts: Draft | None) -> list[Step]:
        """Those that their templates give anything to print."""
        return [step for step in map(self.step, filter(None, drafts)) if step.blocks]

    def step(self, draft: Draft) -> Step:
        if self.locale != ENGLISH:
            facts = {name: local_fact(name, f, self.locale) for name, f in draft.facts.items()}
            draft = Draft(draft.name, facts)
        step, paragraphs, amounts = self._step(draft)
        if self.figures is not None:
            self.figures.add(step, amounts, lambda: self._step(draft, paragraphs)[0])
        return step

    def _step(
        self, draft: Draft, sifted: list[str] | None = None
    ) -> tuple[Step, list[str], list[Amount]]:
        """The step, its text and its figures. `sifted` is that text, if it was worded before."""
        slots = Slots(self.locale)
        title: Phrase = ()
        blocks: list[Block] = []
        with remembering() as typeset:
            paragraphs = self._paragraphs(draft, slots)
            if sifted is None:
                sifted = [self.explanations.sift(each) for each in paragraphs]
            for paragraph in sifted:
                if paragraph.startswith("# "):
                    heading, _, paragraph = paragraph.partition("\n")
                    title = slots.phrase(heading[2:])
                blocks += slots.blocks(paragraph.strip())
        step = Step(draft.name, title, tuple(blocks))
        amounts = [tree for _, tree in typeset.values() if isinstance(tree, Amount)]
        step = step if self.locale == ENGLISH else local_step(step, self.locale)
        return step, sifted, amounts + slots.placed

    def _paragraphs(self, draft: Draft, slots: Slots) -> list[str]:
        facts = {name: slots.wrap(fact) for name, fact in draft.facts.items()}
        # With tokens in place of the numbers, most steps read as an earlier one did.
        key = draft.name, repr(facts)
        if key in self._rendered:
            paragraphs, calls = self._rendered[key]
            for helper, arguments, keywords in calls:
                getattr(slots, helper)(*arguments, **keywords)
        else:
            if len(self._rendered) > _REMEMBERED:
                self._rendered.clear()
            paragraphs, _ = self._rendered[key] = self._render(draft, facts, slots)
        return paragraphs

    def _render(
        self, draft: Draft, facts: dict[str, object], slots: Slots
    ) -> tuple[list[str], list[_Call]]:
        """The template's paragraphs, and its calls for tables, figures and buttons."""
        calls: list[_Call] = []

        def noted(helper: str) -> Callable[..., str]:
            def call(*arguments: Any, **keywords: Any) -> str:
                calls.append((helper, arguments, keywords))
                return str(getattr(slots, helper)(*arguments, **keywords))

            return call

        try:
            template = self.environment.get_template(f"{draft.name}.jinja")
            text = template.render(facts, **{helper: noted(helper) for helper in _HELPERS})
        except Exception as error:  # An author's template can fail in any way at all.
            line = f", line {error.lineno}" if hasattr(error, "lineno") else ""
            raise UncertaintyError(
                f"the template {draft.name}.jinja{line} fails: {error}; correct it, or delete it "
                "to get the built-in wording",
                Fault.TEMPLATE,
            ) from None
        return list(filter(None, map(str.strip, re.split(r"\n\s*\n", text)))), calls
