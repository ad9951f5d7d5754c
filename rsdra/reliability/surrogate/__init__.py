"""Importance sampling that leans on Gaussian processes, and stays unbiased.

Start reading at `sampler.py`.
"""
