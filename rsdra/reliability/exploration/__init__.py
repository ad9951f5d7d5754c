"""This package searches the true model for every failure region that matters, for both importance samplers.

Start reading at `sweeps.py`.
"""
