"""The questions before and after a test run."""
