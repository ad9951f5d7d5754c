"""The questions that a study can be asked: one a file or folder, with its result class."""
