"""This package finds the failure probability of any function g of a batch of points. Failure is g ≤ 0."""
