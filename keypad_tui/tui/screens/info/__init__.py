"""The drive and its link."""
