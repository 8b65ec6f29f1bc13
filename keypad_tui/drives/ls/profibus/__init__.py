"""The iS7's PROFIBUS card."""
