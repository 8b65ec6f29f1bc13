"""Simulated drives, and the servers that put them on a bus: for the demo, training and tests."""
