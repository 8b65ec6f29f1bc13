"""Yaskawa drives, and their PROFIBUS card."""
