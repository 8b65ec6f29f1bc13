"""What the keypad screen knows and does, apart from drawing it."""
