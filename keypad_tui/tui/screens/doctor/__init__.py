"""The doctor: on what is open, and for a drive that does not answer."""
