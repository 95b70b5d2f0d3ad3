"""What `unc:formula` shares with other directives, and its special forms."""
