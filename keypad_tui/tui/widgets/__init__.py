"""Widgets that know nothing of an open target."""
