# The settings of this lab. A line that starts with # is a note, and has no effect.

project = "Gravity from a pendulum"
author = "Introductory Laboratory"

# Each student's numbers follow from this secret and their id. Keep it from students, and don't
# change it between handing out and marking. A new secret gives next year's class new numbers.
uncertainty_secret = "{secret}"

# What ± means: the base "engineering" (a 95 % interval) or "physics" (one standard deviation).
# If you change it, reword the section "Your report" in index.rst to match.
uncertainty_conventions = {
    "course": {
        "base": "physics",
        "rounding": 2,  # two digits of the uncertainty, and the value to the same place
        "auto-unit": "natural",  # Ω for V/A, and Hz for 1/s
    },
}
uncertainty_convention = "course"

# Where what you type can be read in two ways, such as log(x), the build warns and asks which.
uncertainty_ambiguity = "warn"

# Each part's share of a question's points.
uncertainty_marking = {"value": 0.4, "uncertainty": 0.4, "unit": 0.1, "digits": 0.1}

# The PDF's paper is "a4paper" or "letterpaper".
latex_elements = {
    "papersize": "a4paper",
    "pointsize": "11pt",
    "tableofcontents": "",
    "printindex": "",
}

# Files and folders here that aren't pages of the lab.
exclude_patterns = ["_build", ".*", "venv", "README.md"]

# You are unlikely to need to change the rest.
extensions = ["sphinx_uncertainty", "sphinx_uncertainty.mathml"]
html_theme = "furo"
html_title = project
html_show_copyright = False
html_copy_source = False
latex_documents = [("index", "report.tex", project, author, "howto")]

# Your own wording of the solutions goes in the folder _templates/uncertainty.
templates_path = ["_templates"]

# An e-book must say whose it is, and which edition.
epub_copyright = author
version = "1"
