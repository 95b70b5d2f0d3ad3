"""The school's methods: significant figures, limits, and percentages alone."""
