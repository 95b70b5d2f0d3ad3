"""Directives that are typed into a web page, as in the manual's playground."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.hosts.live.site import Site, lacks_library
from sphinx_uncertainty.hosts.pages import HostedPage, Setup
from sphinx_uncertainty.hosts.plain_source import read_source, written_in
from sphinx_uncertainty.hosts.web import content_html
from sphinx_uncertainty.language.conventions import pick
from sphinx_uncertainty.solution.base.worked_page import Audience


def play(site: Site, text: str, convention: str, handout: bool) -> dict[str, Any]:
    settings = replace(site.settings, convention=pick(convention, site.settings.conventions))
    content = read_source(text, handout)
    setup = Setup(settings, site.wording, Audience(handout, all_rows=False), _no_file)
    page = HostedPage(written_in(content), setup)
    faults = (*page.warnings, *page.worked.notes)
    if any(map(lacks_library, faults)):
        return {}
    messages = [f"line {each.line}: {each.message}" for each in faults]
    return {"html": content_html(page, content, site.math), "messages": messages}


def _no_file(name: str) -> str:
    raise UncertaintyError("this page has no files; paste the rows below the directive", Fault.DATA)
