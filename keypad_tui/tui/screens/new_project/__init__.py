"""The form that starts an offline project."""
