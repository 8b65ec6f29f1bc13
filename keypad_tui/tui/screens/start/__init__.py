"""What `keypad` alone shows."""
