"""Teaches Numba the types of `kernel.lanes`. Nothing here knows any mechanics."""
