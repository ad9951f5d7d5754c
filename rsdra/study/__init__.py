"""A study: its file, its validation, and running it."""
