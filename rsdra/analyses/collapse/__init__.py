"""This package finds the intensity at which each record collapses the frame, and FEMA P-695's verdict."""
