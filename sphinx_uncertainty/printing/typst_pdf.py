"""A PDF by way of Typst, which needs neither TeX nor a network."""

from __future__ import annotations

from pathlib import Path

from sphinx_uncertainty.printing.pandoc import ASSETS, Layout, PrintError, convert


def make_pdf(folder: Path, layout: Layout) -> tuple[Path, list[str]]:
    import typst

    source, target = folder / "page.typ", folder / "page.pdf"
    warnings = convert(folder, source, layout, [f"--template={ASSETS / 'page.typ'}"])
    inputs = {
        "paper": "us-letter" if layout.letter_paper else "a4",
        "language": layout.language.split("-")[0],
    }
    try:
        # System fonts come after the built-in ones, and serve only for other alphabets.
        typst.compile(source, target, root=folder, sys_inputs=inputs)
    except typst.TypstError as error:
        raise PrintError(
            f"Typst couldn't make the PDF: {error}. Look for the cause in your images, or in "
            "mathematics typed by hand."
        ) from error
    return target, warnings
