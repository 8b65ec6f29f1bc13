"""PROFIBUS DP: a master for one drive on a bus that has no other master."""
