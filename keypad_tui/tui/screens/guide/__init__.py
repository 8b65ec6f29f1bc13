"""Guided set-ups."""
