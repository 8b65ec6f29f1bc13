"""The plan, the question, and then each step of the apply."""
