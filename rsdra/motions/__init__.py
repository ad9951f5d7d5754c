"""This package reads earthquake records, and keeps them in HDF5 libraries."""
