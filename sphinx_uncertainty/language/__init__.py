"""Text to frozen declarations: quantities, units, formulas, sources and conventions."""
