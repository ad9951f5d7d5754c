"""Failure paths of a frame, after Lee (1991): where hinges meet probability."""
