"""Results to steps: rounding, TeX and wording. Knows nothing of Sphinx."""
