"""This package holds what all others share: errors, units, expressions, the schema, files and `Model`."""
