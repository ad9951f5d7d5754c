"""The search for every failure region that matters, on the true model. It serves both importance samplers.

Start reading at `sweeps.py`.
"""
