"""The version, and what every JSON result starts with, so that a stored one says how to read it."""

__version__ = "0.2.0"

STAMP = {"format_version": 1, "rsdra_version": __version__}
