"""A report on what is open."""
