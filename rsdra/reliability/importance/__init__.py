"""Adaptive importance sampling, which uses a design point as a lead and never relies on it."""
