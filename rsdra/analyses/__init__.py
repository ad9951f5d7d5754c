"""This package holds the questions that a study can be asked, each with its result class."""
