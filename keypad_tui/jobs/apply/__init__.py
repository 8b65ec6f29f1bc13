"""Carrying out a plan, and saying what came of it."""
