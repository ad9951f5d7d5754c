"""This package presents results as terminal tables, plots, CSV files and an HTML page."""
