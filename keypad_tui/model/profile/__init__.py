"""What is known of each drive and card, and the strict loading of it from profiles/."""
