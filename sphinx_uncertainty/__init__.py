"""Worked measurement-uncertainty solutions for Sphinx."""

__version__ = "0.1.0"
