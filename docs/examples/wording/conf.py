extensions = ["sphinx_uncertainty"]
templates_path = ["_templates"]
