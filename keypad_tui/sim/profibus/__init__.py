"""Simulated PROFIBUS DP slaves."""
