"""Writes `_static/unc-live`, which a page fetches from only when its reader asks.

`site.json` has the settings, and names the folder of this version's scripts and packs. `boxes/` has
one file for each live example or problem, and `pyodide/` a copy of the runtime, if there is one.
"""

from __future__ import annotations

import base64
import json
import shutil
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import lru_cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from sphinx.application import Sphinx
from sphinx.builders import Builder

from sphinx_uncertainty.disk_cache import common_folder, keep, recall
from sphinx_uncertainty.extension.base import placeholders
from sphinx_uncertainty.extension.base.config import settings_of
from sphinx_uncertainty.extension.base.store import Store
from sphinx_uncertainty.extension.base.templates import template_folders
from sphinx_uncertainty.extension.working.fingerprints import digest, program
from sphinx_uncertainty.extension.working.work_pages import in_conf, warn
from sphinx_uncertainty.faults import Fault, UncertaintyError, option_error, quoted
from sphinx_uncertainty.files import copy_if_changed, write_if_changed

if TYPE_CHECKING:
    from sphinx_uncertainty.solution.wording.locales import Locale

#: What `live.js` says before it has fetched anything.
_FIRST_WORDS = (
    "example",
    "preview",
    "check",
    "hint",
    "solution",
    "whole",
    "redraw",
    "file",
    "failed",
)
_NOT_THE_RUNTIME = (".map", ".ts", ".html", ".md")


def _folder(builder: Builder) -> Path:
    return Path(builder.outdir, "_static", "unc-live")


def math_of(builder: Builder) -> str:
    """Beside any other renderer, such as one that makes images, MathML needs nothing more."""
    return "mathjax" if getattr(builder, "math_renderer_name", "") == "mathjax" else "mathml"


def write_box(builder: Builder, name: str, facts: Mapping[str, object]) -> None:
    write_if_changed(_folder(builder) / "boxes" / f"{name}.json", json.dumps(facts).encode())


def remove_box(builder: Builder, name: str) -> None:
    (_folder(builder) / "boxes" / f"{name}.json").unlink(missing_ok=True)


def first_words(builder: Builder) -> str:
    words = _words(_locale(builder))
    return json.dumps({key: words[key] for key in _FIRST_WORDS}, ensure_ascii=False)


def _locale(builder: Builder) -> Locale:
    from sphinx_uncertainty.solution.wording.locales import ENGLISH, read_locale

    try:
        return read_locale(builder.config.language, builder.config.uncertainty_decimal_mark)
    except UncertaintyError:  # It has had its warning.
        return ENGLISH


@lru_cache(maxsize=1)
def _words(locale: Locale) -> dict[str, str]:
    from sphinx_uncertainty.grading.feedback.rendering import render
    from sphinx_uncertainty.solution.wording.templates import Wording

    lines = render(Wording((), locale), "words.jinja", {}).splitlines()
    return {key: words for key, _, words in (line.partition(": ") for line in lines) if words}


def finish(app: Sphinx, error: Exception | None) -> None:
    """What is no longer live must go: it may have become a graded problem."""
    if app.builder.name not in placeholders.SCREENS:
        return
    folder, live = _folder(app.builder), Store.of(app.env).live
    _keep_only(folder / "boxes", {f"{placeholders.anchor(*place)}.json" for place in live})
    if not live:
        shutil.rmtree(folder, ignore_errors=True)
    elif not error:
        _publish(app, folder)


def _keep_only(folder: Path, names: Collection[str]) -> None:
    for each in list(folder.iterdir()) if folder.is_dir() else ():
        if each.name not in names:
            (shutil.rmtree if each.is_dir() else Path.unlink)(each)


def _publish(app: Sphinx, folder: Path) -> None:
    from sphinx_uncertainty.hosts.live import packing

    templates = Path(str(files("sphinx_uncertainty.templates")))
    scripts = sorted(packing.STATIC.iterdir())
    others = [*scripts, *sorted(templates.glob("live/*")), *sorted(templates.glob("feedback/*"))]
    version = digest(program(), [each.read_bytes() for each in others], packing.versions())[:12]
    for script in scripts:
        copy_if_changed(script, folder / version)
    for name, pack in {"engine": packing.engine_pack, "pint": packing.pint_pack}.items():
        write_if_changed(folder / version / f"{name}.bin", _cached(name, version, pack))
    locale, runtime = _locale(app.builder), _runtime(app, folder / "pyodide") or packing.CDN
    site = {
        "version": version,
        "runtime": runtime,
        "words": _words(locale),
        "files": {name: base64.b64encode(each).decode() for name, each in _files(app, locale)},
        "locale": [locale.language, locale.comma],
        "settings": settings_of(app.config),
        "math": math_of(app.builder),
        "suppressed": [each.name for each in Fault if Store.of(app.env).is_suppressed(each)],
    }
    write_if_changed(folder / "site.json", json.dumps(site, default=_plain).encode())
    _keep_only(folder, {"site.json", "boxes", version, runtime.rstrip("/")})


def _cached(name: str, version: str, pack: Callable[[], bytes]) -> bytes:
    """Packing asks Pint and SciPy, which takes longer than most builds."""
    file = common_folder() / f"live-{name}"
    if (content := recall(file, version)) is None:
        keep(file, version, content := pack())
    return content


def _plain(setting: object) -> object:
    if isinstance(setting, Mapping):
        return dict(setting)
    return list(setting) if isinstance(setting, Iterable) else str(setting)


def _files(app: Sphinx, locale: Locale) -> Iterable[tuple[str, bytes]]:
    """The author's templates, of which the first folder's win, and the language's catalog."""
    from sphinx_uncertainty.hosts.live.site import OWN_TEMPLATES
    from sphinx_uncertainty.solution.wording.locales import catalog_files, compiled_catalog

    for folder in reversed(template_folders(app)):
        for file in filter(Path.is_file, sorted(folder.rglob("*.jinja"))):
            yield f"{OWN_TEMPLATES}/{file.relative_to(folder).as_posix()}", file.read_bytes()
    if catalog := catalog_files().get(locale.language):
        yield f"sphinx_uncertainty/templates/locale/{catalog.stem}.mo", compiled_catalog(catalog)


def _runtime(app: Sphinx, copy: Path) -> str:
    """Its address, which for a copy is relative to `site.json`; empty for the usual one."""
    typed = str(app.config.uncertainty_pyodide or "").strip()
    if not typed or "://" in typed:
        return (
            typed and typed.removesuffix("pyodide.js").removesuffix("pyodide.mjs").rstrip("/") + "/"
        )
    source = Path(app.confdir, typed)
    if not (source / "pyodide.mjs").is_file():
        message = (
            f"uncertainty_pyodide: {quoted(typed)} is no folder with pyodide.mjs in it; name the "
            "folder of a Pyodide release, relative to conf.py, or a URL that starts with https://"
        )
        warn(in_conf(app, option_error(message)))
        return f"{copy.name}/"  # Never the CDN, which the author has chosen not to use.
    wanted = [f for f in source.iterdir() if f.is_file() and f.suffix not in _NOT_THE_RUNTIME]
    copy.mkdir(parents=True, exist_ok=True)
    for file in wanted:
        old = copy / file.name
        if not old.is_file() or _stamp(old) != _stamp(file):
            shutil.copy2(file, old)
    _keep_only(copy, {file.name for file in wanted})
    return f"{copy.name}/"


def _stamp(file: Path) -> tuple[int, int]:
    return file.stat().st_size, int(file.stat().st_mtime)
