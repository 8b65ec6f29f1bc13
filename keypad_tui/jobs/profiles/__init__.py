"""Browsing the profiles, holding one against a real drive, and correcting it in an overlay."""
