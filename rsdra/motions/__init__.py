"""Earthquake records: reading them, and keeping them in HDF5 libraries."""
