"""The wording of the steps, and the starter projects."""
