"""A simulated LS Electric drive, and its cards."""
