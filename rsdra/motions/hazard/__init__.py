"""Reads a site's hazard curve: `cells` splits the file, `layouts` finds its curves, and `headings` their
meaning.
"""
