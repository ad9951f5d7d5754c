"""This package finds the sequences of hinges by which a frame is likeliest to collapse, after Lee (1991)."""
