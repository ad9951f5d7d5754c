"""Adaptive importance sampling, which uses a design point as a candidate and never relies on it."""
