# The settings of these notes. A line that starts with # is a note, and has no effect.
# Change the text between the quotes, keep the quotes and commas, and build again:
#
#     sphinx-uncertainty build . --out _build/html
#     sphinx-uncertainty build . --out _build/pdf --format pdf

# The title, and the line under it on the PDF's cover: your name, course or school.
project = "Notes on Measurement Uncertainty"
author = "Introductory Laboratory"

# The notation of these notes. A ± is one standard uncertainty, written u, and repeated readings
# give the uncertainty of their mean. The prose says so too: reword it if you change the base.
uncertainty_conventions = {
    "notes": {
        "base": "physics",
        "spread": "mean",
        "auto-unit": "natural",  # Ω for V/A, and Hz for 1/s
        "show": "-shortcut -budget -discussion",  # an example may add them: +budget
        "symbols": {"standard": "u_{@}", "deviation": "s_{@}"},
    },
}
uncertainty_convention = "notes"

# Where what you type can be read in two ways, such as log(x), the build warns and asks which.
uncertainty_ambiguity = "warn"

# On the web, readers may rework each example with their own numbers. To try that yourself, run
# "sphinx-uncertainty serve ." and keep your internet connection on.
uncertainty_live = True

# The PDF's paper is "a4paper" or "letterpaper"; its type is "10pt", "11pt" or "12pt".
latex_elements = {
    "papersize": "a4paper",
    "pointsize": "11pt",
    "extraclassoptions": "oneside,openany",  # no blank pages between the chapters
    "fncychap": "",  # plain chapter headings
    "tableofcontents": r"\tableofcontents\vspace{3em}",  # the introduction shares this page
    "printindex": "",
}

# Files and folders here that aren't pages of the notes.
exclude_patterns = ["_build", ".*", "venv", "README.md"]

# You are unlikely to need to change the rest.
extensions = [
    "sphinx_uncertainty",  # the worked solutions
    "sphinx_uncertainty.mathml",  # mathematics that shows without an internet connection
    "myst_parser",  # pages may be Markdown (.md) as well as reStructuredText (.rst)
]
myst_enable_extensions = ["dollarmath", "deflist"]  # $...$ is mathematics in Markdown
myst_dmath_allow_digits = False  # but "$5 or $10" is not
numfig = True  # number the examples, figures and tables
html_theme = "furo"
html_title = project
html_show_copyright = False
html_copy_source = False
latex_documents = [("index", "course-notes.tex", project, author, "manual")]

# Your own wording of the solutions goes in the folder _templates/uncertainty.
templates_path = ["_templates"]

# An e-book must say whose it is, and which edition.
epub_copyright = author
version = "1"
