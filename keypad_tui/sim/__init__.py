"""A simulated drive and a server for each bus: for the demo, for training and for tests."""
