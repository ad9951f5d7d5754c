"""Static loads and time histories of a frame, for a batch of samples at a time."""
