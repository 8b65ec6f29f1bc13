"""What was written to drives."""
