"""`--format tex`: a file for each named example and one of macros, to \\input in any LaTeX."""

import re
from collections.abc import Iterator
from pathlib import Path

from sphinx.application import Sphinx

from sphinx_uncertainty.cli.building import tex_characters
from sphinx_uncertainty.extension.base.store import Store
from sphinx_uncertainty.extension.working import images
from sphinx_uncertainty.files import write_atomically
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.solution.base.blocks import Picture, Step
from sphinx_uncertainty.solution.export.drawing import draw
from sphinx_uncertainty.solution.export.latex_markdown import as_latex
from sphinx_uncertainty.solution.reporting.mentions import MENTIONS

MACROS = "uncertainty.tex"
_PREAMBLE = Path(__file__).with_name("assets") / "fragments.tex"
# TeX would act on these before it reached a macro's argument.
_UNTYPABLE = re.compile(r"[%#\\{}^]")


def write_fragments(app: Sphinx) -> tuple[dict[str, Path], list[str]]:
    """The files, by the names that they are to have, and any warnings."""
    store, warnings = Store.of(app.env), []
    contents: dict[str, str | bytes] = {MACROS: ""}

    def figure(picture: Picture) -> str:
        name = images.file_name(picture, "pdf")
        contents[name] = draw(picture, "pdf")
        return rf"\uncfigure{{{name}}}"

    for name, example in store.scopes.examples.items() if store.scopes else ():
        file = re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-") + ".tex"
        if file == ".tex" or file.lower() in map(str.lower, contents):
            warnings.append(
                f'{example.file}:{example.line}: WARNING: the example "{name}" can\'t have the '
                f"file {file}; give it another :name:, in Latin letters and digits"
            )
        else:
            working = tex_characters.attach_accents(as_latex(_steps(store, example), figure))
            contents[file] = f"{{\\uncfragment\n{working}\n\\par}}\n"
    if len(contents) == 1:
        warnings.append("WARNING: no example has a :name:, so there is no fragment to write")
    texts = "".join(each for each in contents.values() if isinstance(each, str))
    lines = [_PREAMBLE.read_text(encoding="utf-8"), *_macros(store)]
    contents[MACROS] = "\n".join([*lines, tex_characters.declarations(texts), r"\makeatother", ""])
    for name, content in contents.items():
        write_atomically(Path(app.outdir, name), content)
    return {name: Path(app.outdir, name) for name in contents}, warnings


def _steps(store: Store, example: Declaration) -> Iterator[Step]:
    assert store.scopes is not None
    worked = store.worked[example.document]
    for each in store.scopes.pages[example.document]:
        is_inside = each is example or example in store.scopes.enclosing(each)
        if is_inside and each not in store.scopes.given_of:
            yield from worked.shown(each.serial, store.is_suppressed)
    yield from (step for step in worked.closings.get(example.serial, ()) if step.name != "saving")


def _macros(store: Store) -> Iterator[str]:
    for document in sorted(store.worked):
        for key, report in store.worked[document].reports.items():
            for role in () if _UNTYPABLE.search(key) else MENTIONS:
                if math := getattr(report, role):
                    yield rf"\unc@define{{{role}}}{{{key}}}{{{math.tex}}}"
