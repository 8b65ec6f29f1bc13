"""What is open, beside the defaults, a project or another drive."""
