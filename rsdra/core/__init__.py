"""What every other package shares: errors, units, expressions, the schema, files and the `Model` seam."""
