"""What a job works on, a live drive or a project file, and reading from it."""
