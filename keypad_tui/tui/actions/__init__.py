"""What the user can do: each action asks what it must, runs a job, and shows a screen."""
