"""Makes the manual's generated pages from the program itself."""
