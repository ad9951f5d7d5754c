"""This package finds fragility curves over a suite of records, and the annual risk that they imply."""
