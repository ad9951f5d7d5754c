"""This package writes the report as one HTML page. Start reading at `sections.py`."""
