"""Reads a hazard file: `cells` splits it, `layouts` finds its curves, and `headings` their meaning."""
