"""Turns a study's meshed frame into the `DiscreteModel` that the kernel runs."""
