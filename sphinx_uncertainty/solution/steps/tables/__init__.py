"""The steps for a table, and for the functions of its columns."""
