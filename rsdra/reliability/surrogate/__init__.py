"""Importance sampling that leans on a Gaussian process, and stays unbiased.

Start reading at `assistant.py`.
"""
