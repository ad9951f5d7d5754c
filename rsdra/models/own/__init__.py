"""This package runs a Python function of the user's as the model, in processes of its own."""
