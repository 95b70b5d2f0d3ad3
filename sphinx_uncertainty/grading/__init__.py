"""Each student's numbers, marks, feedback and gradebooks. Knows nothing of Sphinx."""
