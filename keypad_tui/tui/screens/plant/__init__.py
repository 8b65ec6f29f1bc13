"""A folder of projects, and the jobs that run on all its drives."""
