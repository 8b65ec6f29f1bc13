"""The jobs that both the TUI and the commands call."""
