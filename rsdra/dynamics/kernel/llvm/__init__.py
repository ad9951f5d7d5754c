"""Teaches Numba the kernel's types, and turns routines into machine code. Nothing here knows mechanics."""
