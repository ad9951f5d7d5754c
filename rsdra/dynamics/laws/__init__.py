"""Force-deformation laws, one a file: for springs and links, and for the hinges of a beam-column."""
