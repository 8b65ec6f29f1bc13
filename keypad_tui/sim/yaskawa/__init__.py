"""A simulated Yaskawa drive, and its SI-P1 card."""
