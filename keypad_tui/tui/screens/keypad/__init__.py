"""The main screen: the keypad, and beside it what the real one cannot show."""
