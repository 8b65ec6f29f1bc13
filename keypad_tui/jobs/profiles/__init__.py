"""Browsing the profiles, comparing one with a real drive, and correcting it in an overlay."""
