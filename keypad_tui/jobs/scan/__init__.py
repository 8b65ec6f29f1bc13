"""Finding drives, by reading only."""

from keypad_tui.jobs.scan.found import Found
from keypad_tui.jobs.scan.search import ScanOptions, scan

__all__ = ["Found", "ScanOptions", "scan"]
