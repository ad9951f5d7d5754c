"""This package speeds importance sampling up with Gaussian processes, and keeps it unbiased.

Start reading at `sampler.py`.
"""
