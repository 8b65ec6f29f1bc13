"""LS Electric drives, and the cards that fit them."""
