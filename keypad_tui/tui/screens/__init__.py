"""One folder for each screen. They share what is in common/."""
