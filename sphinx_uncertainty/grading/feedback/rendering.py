"""Fills in the templates that speak to a student, or an author's own copies of them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from importlib.resources import files

from jinja2 import ChoiceLoader, Environment, FileSystemLoader

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.solution.wording.templates import Wording

#: The steps of a key that a student's own solution leaves out.
FOR_THE_KEY = ("marking", "marking-list", "sample", "sample-table", "fault")
_FOLDERS = ("feedback", "live", "gradescope")


@lru_cache(maxsize=8)
def environment_of(wording: Wording, html: bool) -> Environment:
    folders = (files("sphinx_uncertainty.templates") / each for each in _FOLDERS)
    own = FileSystemLoader(list(map(str, folders)))
    assert wording.environment.loader is not None
    loader = ChoiceLoader([wording.environment.loader, own])
    return wording.environment.overlay(loader=loader, autoescape=html, cache_size=50)


def render(wording: Wording, name: str, facts: Mapping[str, object]) -> str:
    try:
        return environment_of(wording, ".html" in name).get_template(name).render(facts)
    except Exception as error:  # An author's template can fail in any way at all.
        raise UncertaintyError(
            f"the template {name} fails: {error}; correct it, or delete it to get the built-in "
            "wording",
            Fault.TEMPLATE,
        ) from None
