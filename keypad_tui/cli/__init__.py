"""The keypad command. Each job has a thin module in commands/."""
