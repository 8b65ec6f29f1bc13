"""LS INV 485, also called LS Bus: the text protocol that a built-in RS-485 port may speak."""
