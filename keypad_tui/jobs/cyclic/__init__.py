"""The words that a drive and its PLC exchange, seen by reading only."""
