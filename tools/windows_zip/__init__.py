"""Builds the portable folder for Windows, on Linux. No Windows program runs during the build."""
