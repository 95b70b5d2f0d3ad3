"""Variants, marking, diagnoses and exports. Knows nothing of Sphinx's internals."""
