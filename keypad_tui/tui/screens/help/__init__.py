"""Help for the selected code, the keys and the marks."""
