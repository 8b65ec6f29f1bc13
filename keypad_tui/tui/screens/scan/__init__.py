"""The search for drives on a line or a network."""
