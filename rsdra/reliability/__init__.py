"""Failure probabilities of any function of a batch of points. Failure is g ≤ 0."""
