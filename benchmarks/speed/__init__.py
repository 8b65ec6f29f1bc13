"""The speed benchmark. Each row runs the product as a user would, beside what it is held to."""
