"""Declarations to results, at full precision. Knows nothing of Sphinx, wording or rounding."""
