"""The keypad as a state machine: a key goes in, and LCD lines come out."""
