"""The keypad while a target is being opened."""
