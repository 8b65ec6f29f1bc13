"""16-bit words to and from a drive. A bus library is imported only when its link is opened."""
