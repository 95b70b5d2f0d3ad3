"""The steps for a measurand's readings and sources, and for their correlations."""
