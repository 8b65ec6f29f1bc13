"""The trend: values over time."""
