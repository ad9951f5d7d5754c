"""A model that is a Python function of the user's, run in processes of its own."""
